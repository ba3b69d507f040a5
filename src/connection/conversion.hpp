#pragma once

#include <vector>

#include "eigen/tuning.hpp"
#include "numeric/jacobi.hpp"
#include "operator/circuit.hpp"

namespace sagitta {

/// The unweighted orthonormal polynomials of a basis, each times a factor.
struct Polynomials {
  JacobiBasis basis;
  std::vector<DoubleDouble> factors;

  static Polynomials of(const JacobiBasis& basis, DoubleDouble factor = 1) {
    return {basis, std::vector(basis.size, factor)};
  }
  /// In x = cos 2t, the waves of frequency 2n + sines + cosines, divided by sin^sines t and
  /// cos^cosines t. They are sine waves if `sines` is 1. With two zeros, they are Chebyshev's T(n).
  static Polynomials waves(Index sines, Index cosines, Index size);
  /// Every odd one negated.
  Polynomials alternating() const;
};

/// Re-expands a polynomial, by triangular matrices: a small coefficient keeps its digits unless
/// larger ones of higher degree swamp it. It takes O(size) for each unit that the exponents change.
Circuit build_conversion(const Polynomials& from, const Polynomials& to, const Tuning& tuning);

}  // namespace sagitta
