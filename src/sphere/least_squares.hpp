#pragma once

#include "sagitta/sphere.hpp"

namespace sagitta {

/// The worst of a call's scalars and winds.
struct Fit {
  /// The root mean square of what the series leaves of the values, relative to theirs.
  double residual = 0;
  int iterations = 0;
  /// False if a field is not finite, or is still above rounding level after 100 iterations.
  bool converged = true;
};

/// Collective. The coefficients whose synthesis is nearest to the values, in the grid's weights.
/// It iterates from the plain analysis. The plan's fields must not be spread.
Fit analyze_by_least_squares(const SpherePlan& plan, const ValuesSet<const double>& values,
                             const SpectralSet<double>& spectral);

}  // namespace sagitta
