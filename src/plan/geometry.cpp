#include "plan/geometry.hpp"

#include "fft/ring_fft.hpp"

namespace sagitta {

std::vector<Index> RingOrders::of_any() const {
  std::vector<Index> highest = by_map_and_spin[0][0];
  for (const auto& by_spin : by_map_and_spin) {
    for (const std::vector<Index>& some : by_spin) {
      std::ranges::transform(highest, some, highest.begin(), std::ranges::max);
    }
  }
  return highest;
}

Index Geometry::first_ring_with(Index order) const {
  const std::span<const Index> highest = ring_orders.of(Map::synthesis, families.front());
  Index ring = 0;
  while (ring < panel_rings() && std::max(highest[ring], highest[rings() - 1 - ring]) < order)
    ++ring;
  return ring;
}

std::vector<Index> Geometry::ring_lengths(Range rings) const {
  std::vector<Index> lengths = indices(rings);
  for (Index& ring : lengths) ring = points_of({ring, ring + 1}).size();
  return lengths;
}

double Geometry::fft_bytes(Range rings, Index real_bytes) const {
  return has_waves ? ring_fft_bytes(ring_lengths(rings), real_bytes) : 0;
}

}  // namespace sagitta
