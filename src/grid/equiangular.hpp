#pragma once

#include "grid/kind.hpp"

namespace sagitta {

/// Rings at the colatitudes (first + i) pi / steps, as far as the equator.
Hemisphere equiangular_hemisphere(double first, Index steps);

/// The weights that give the mean, on the sphere, of the cosine series through all rings.
std::vector<double> interpolating_weights(Hemisphere north, Index rings);

}  // namespace sagitta
