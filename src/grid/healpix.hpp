#pragma once

// HEALPix, after Gorski and others (2005). Its 12 faces have nside^2 pixels each. Nested order
// numbers those face by face, with the bits of a pixel's two coordinates in turn.

#include <span>
#include <vector>

#include "sagitta/grid.hpp"
#include "support/range.hpp"

namespace sagitta {

inline Index nside_of(const Grid& healpix) { return (healpix.rings() + 1) / 4; }
std::vector<Index> healpix_ring_points(Index nside);

/// The nested number of each point of a ring.
void list_nested_pixels(Index nside, Index ring, std::span<Index> pixels);
/// The nested numbers of all points of these rings, ascending.
std::vector<Range> nested_runs(Index nside, Range rings);
Index ring_of_nested_pixel(Index nside, Index pixel);

}  // namespace sagitta
