#pragma once

#include "sagitta/sphere.hpp"

namespace sagitta {

/// Collective. The coefficients whose synthesis is nearest to the values, in the grid's weights.
/// It iterates from the plain analysis. The plan's fields must not be spread.
Fit analyze_by_least_squares(const SpherePlan& plan, const ValuesSet<const double>& values,
                             const SpectralSet<double>& spectral);

}  // namespace sagitta
