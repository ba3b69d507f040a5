#pragma once

#include <vector>

#include "numeric/double_double.hpp"

namespace sagitta {

/// The functions p(n; alpha, beta) for n < size: orthonormal Jacobi polynomials times
/// (1-x)^(alpha/2) (1+x)^(beta/2).
struct JacobiBasis {
  // Rounded to double, alpha + 2 steps would be off by `steps` roundings of the result.
  DoubleDouble alpha;
  DoubleDouble beta;
  Index size = 0;

  /// The basis with alpha + 2 steps that spans part of this one.
  JacobiBasis raised(Index steps) const {
    return {alpha + 2 * steps, beta, size > steps ? size - steps : 0};
  }
  /// Its function n at -x is (-1)^n times this one's at x.
  JacobiBasis mirrored() const { return {beta, alpha, size}; }
};

/// A symmetric tridiagonal matrix, or the recurrence
/// x p(n) = beside[n-1] p(n-1) + diagonal[n] p(n) + beside[n] p(n+1). The two have the same length.
struct Tridiagonal {
  std::vector<DoubleDouble> diagonal;
  std::vector<DoubleDouble> beside;
};

/// Multiplication by 1 - x is B B', where B is lower bidiagonal.
struct Bidiagonal {
  std::vector<DoubleDouble> diagonal;
  std::vector<DoubleDouble> below;
};

Bidiagonal root_of_one_minus_x(const JacobiBasis& basis);
Tridiagonal one_minus_x(const JacobiBasis& basis);

/// The logarithm of the integral of (1-x)^alpha (1+x)^beta.
DoubleDouble log_mass(const JacobiBasis& basis);

/// The logarithms of the unweighted polynomials at x = 1, where they are positive.
std::vector<DoubleDouble> logs_at_one(const JacobiBasis& basis);

}  // namespace sagitta
