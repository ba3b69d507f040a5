#pragma once

#include "connection/conversion.hpp"
#include "connection/gauss_jacobi.hpp"
#include "operator/pipeline.hpp"

namespace sagitta {

/// build_conversion, which throws if the result would overflow or not fit in memory.
Pipeline conversion(const Polynomials& from, const Polynomials& to, const Tuning& tuning);

/// The roots of quadrature weights, which turn an orthogonal transform into values and back.
struct Roots {
  /// Throws if `headroom` times the largest logarithm would pass the range of doubles.
  Roots(const std::vector<DoubleDouble>& log_weights, int headroom);

  std::vector<double> plain;
  std::vector<double> inverse;
};

}  // namespace sagitta
