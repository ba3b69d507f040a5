#include "io/points/ring_order.hpp"

#include <cmath>

#include "grid/healpix.hpp"
#include "support/range.hpp"

namespace sagitta::io {

RingOrder::RingOrder(const Space& space) {
  const auto add = [&](const Ring& ring) {
    rings_.latitudes.push_back(ring.latitude);
    rings_.points.push_back(ring.points);
    rings_.starts.push_back(ring.first_longitude);
    rings_.steps.push_back(ring.step);
  };
  if (space.points || space.pole) {
    for (const Location& point : space.locations()) add({point.latitude, 1, point.longitude});
    return;
  }
  if (!space.is_healpix() && !space.has_given_rings()) {
    rings_ = space.rings();
    return;
  }
  const Grid& grid = *space.grid;
  const std::vector<Ring> list = grid.ring_list();
  std::vector<Index> southwards = indices({0, grid.rings()});
  std::ranges::stable_sort(southwards, {}, [&](Index i) { return -list[i].latitude; });
  for (const Index i : southwards) {
    Ring ring = list[i];
    std::vector<Index> numbers = indices({grid.ring_offset(i), grid.ring_offset(i + 1)});
    if (grid.is_nested()) list_nested_pixels(nside_of(grid), i, numbers);
    if (ring.step == 0) {
      const double step = 360.0 / ring.points;
      const double first = std::remainder(ring.first_longitude, 360);
      const auto whole = static_cast<Index>(std::floor(first / step + 0.25));
      std::rotate(numbers.begin(), numbers.begin() + (ring.points - whole) % ring.points,
                  numbers.end());
      ring.first_longitude = first - whole * step;
    }
    add(ring);
    numbers_.insert(numbers_.end(), numbers.begin(), numbers.end());
  }
}

std::vector<double> RingOrder::arranged(std::span<const double> values) const {
  std::vector<double> by_rings(values.begin(), values.end());
  for (Index i = 0; i < ssize(numbers_); ++i) by_rings[i] = values[numbers_[i]];
  return by_rings;
}

}  // namespace sagitta::io
