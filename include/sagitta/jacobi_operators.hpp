#pragma once

#include "sagitta/eigen.hpp"
#include "sagitta/jacobi.hpp"

namespace sagitta {

/// The pencil A v = lambda B v.
struct BandedPencil {
  Banded a;
  Banded b;
};

/// The operators of Slevinsky's paper on a basis of weighted Jacobi functions. Each is the leading
/// square of an infinite matrix. M multiplies by 1 - x^2, and D holds the eigenvalues of the basis.
class JacobiOperators {
 public:
  /// D is n (n + alpha + beta + 1).
  JacobiOperators(Jacobi basis, Index size);
  /// The Legendre functions of order m, for which alpha = beta = m and D is l (l + 1).
  static JacobiOperators of_sphere(Index order, Index size);

  Banded multiplication() const;  ///< M
  Banded cholesky() const;        ///< the upper triangular R with M = R' R
  Banded r_rt() const;            ///< R R'
  Banded r_d_rt() const;          ///< R D R'
  LinearMap inverse_cholesky() const;
  /// The semiseparable inverse of M, which needs alpha, beta > 0. Its generators would overflow, so
  /// it is made from their ratios.
  LinearMap inverse_multiplication() const;

  /// The pentadiagonal (R D R' + R S R^-1) v = lambda R R' v. Where `raised` lies 2j and 2k above
  /// the basis, with j, k >= 1, the lowest size + 2 - j - k eigenvalues are those of the raised
  /// basis, and R' v, of size + 2 rows, are its functions. On the sphere, `raised` is {mu, mu}.
  BandedPencil pencil(Jacobi raised) const;

 private:
  Jacobi basis_;
  Index size_;
  bool on_sphere_ = false;
};

}  // namespace sagitta
