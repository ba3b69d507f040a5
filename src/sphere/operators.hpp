#pragma once

#include <functional>

#include "sagitta/fields.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Operators that act on each coefficient by itself, and sums over them. All are collective.
template <class Real>
class SpectralOperators {
 public:
  using In = SpectralView<const Real>;
  using Out = SpectralView<Real>;

  /// `own` must outlive it.
  explicit SpectralOperators(const LocalPart& own) : own_(&own), factors_(own.truncation() + 1) {}

  void filter(std::span<const double> factors, In in, Out out);
  void laplacian(In in, Out out);
  void inverse_laplacian(In in, Out out);
  void solve_helmholtz(double c, In in, Out out);
  void to_orthonormal(In in, Out out);
  void from_orthonormal(In in, Out out);

  Fields<double> power_spectra(In spectral, std::span<const int> owner_list) const;

 private:
  /// Multiplies X(n,m) by factor(n), and by (-1)^m if it `alternates`.
  template <class Factor>
  void scale(const Factor& factor, bool alternates, In in, Out out);
  double eigenvalue(Index degree) const;

  const LocalPart* own_;
  std::vector<double> factors_;
};

}  // namespace sagitta
