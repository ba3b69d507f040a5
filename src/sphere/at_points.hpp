#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "grid/healpix.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta {

/// Calls visit(ring, count) for runs of these points that lie on one ring, in their order.
template <class Visit>
void for_each_ring_run(const Grid& grid, std::span<const IndexRun> points, const Visit& visit) {
  const std::vector<Index> rings = indices({0, grid.rings()});
  const auto end_of = [&](Index ring) { return grid.ring_offset(ring + 1); };
  for (const IndexRun run : points) {
    for (Index point = run.first, end = run.first + run.count; point < end;) {
      const Index ring = grid.is_nested() ? ring_of_nested_pixel(nside_of(grid), point)
                                          : *std::ranges::upper_bound(rings, point, {}, end_of);
      const Index count = grid.is_nested() ? 1 : std::min(end, end_of(ring)) - point;
      visit(ring, count);
      point += count;
    }
  }
}

/// Takes a number for each ring of the grid to each of this rank's points, in their arrays' order.
template <class Real>
std::vector<double> at_points(const BasicSpherePlan<Real>& plan, std::span<const double> of_rings) {
  std::vector<double> of_points;
  of_points.reserve(plan.values_size());
  for_each_ring_run(plan.grid(), plan.points(), [&](Index ring, Index count) {
    of_points.insert(of_points.end(), count, of_rings[ring]);
  });
  return of_points;
}

}  // namespace sagitta
