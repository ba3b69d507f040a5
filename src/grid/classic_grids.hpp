#pragma once

#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// The N for which ECMWF has a classic reduced Gaussian grid N<N>, ascending.
std::vector<Index> classic_grid_numbers();

/// The points on each ring of N<n>, from a pole to the equator. Empty if there is no such grid.
std::vector<Index> classic_ring_points(Index n);

}  // namespace sagitta
