#pragma once

#include <vector>

#include "grid/kind.hpp"

namespace sagitta {

/// Whether given rings go round with one length, at the latitudes of a classical grid.
bool has_exact_analysis(const Grid& given);

/// Throws unless the ring has a latitude, a first longitude and a step that a grid can have.
Circle circle_of(const Ring& ring);

/// The rings of Grid::window.
std::vector<Ring> window_rings(double step, Location north_west, Location south_east,
                               Index most_rings);

}  // namespace sagitta
