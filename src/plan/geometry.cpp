#include "plan/geometry.hpp"

#include "fft/ring_fft.hpp"
#include "grid/healpix.hpp"

namespace sagitta {

std::vector<Index> RingOrders::of_any() const {
  std::vector<Index> highest = by_map_and_family[0][0];
  for (const auto& by_family : by_map_and_family) {
    for (const std::vector<Index>& some : by_family) {
      std::ranges::transform(highest, some, highest.begin(), std::ranges::max);
    }
  }
  return highest;
}

Index Geometry::first_ring_with(Index order, Map map) const {
  const std::span<const Index> highest = ring_orders.of(map, families.front());
  for (Index row = 0; row < panel_rings(); ++row) {
    bool has_order = false;
    rings_of_row(row).for_each([&](Index ring) { has_order |= highest[ring] >= order; });
    if (has_order) return row;
  }
  return panel_rings();
}

std::vector<Range> Geometry::runs_of(Range rings) const {
  if (nested_nside > 0) return nested_runs(nested_nside, rings);
  return {points_of(rings)};
}

void Geometry::list_points(Index ring, std::span<Index> numbers) const {
  if (nested_nside > 0) return list_nested_pixels(nested_nside, ring, numbers);
  std::iota(numbers.begin(), numbers.end(), ring_offsets[ring]);
}

std::vector<Index> Geometry::ring_lengths(Range rings) const {
  std::vector<Index> lengths = indices(rings);
  for (Index& ring : lengths) ring = circle(ring).points;
  return lengths;
}

double Geometry::fft_bytes(Range rings, Index real_bytes) const {
  return has_waves ? ring_fft_bytes(ring_lengths(rings), real_bytes) : 0;
}

}  // namespace sagitta
