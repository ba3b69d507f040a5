#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "sagitta/sphere.hpp"

namespace sagitta {

/// Takes a number for each ring of the grid to each of this rank's points, in their arrays' order.
template <class Real>
std::vector<double> at_points(const BasicSpherePlan<Real>& plan, std::span<const double> of_rings) {
  const std::span<const Index> rings = plan.rings();
  const auto end_of = [&](Index ring) { return plan.grid().ring_offset(ring + 1); };
  std::vector<double> of_points;
  of_points.reserve(plan.values_size());
  for (const IndexRun run : plan.points()) {
    for (Index point = run.first, end = run.first + run.count; point < end;) {
      const Index ring = *std::ranges::upper_bound(rings, point, {}, end_of);
      const Index count = std::min(end, end_of(ring)) - point;
      of_points.insert(of_points.end(), count, of_rings[ring]);
      point += count;
    }
  }
  return of_points;
}

}  // namespace sagitta
