#include "sphere/ring_orders.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <ranges>

#include "grid/ring_limit.hpp"

namespace sagitta {
namespace {

/// -log |P(n,m)| at a colatitude on the polar side of its turning point, by WKB.
double decay(double degree, double order, double colatitude) {
  const double nu = degree + 0.5;
  if (order <= nu * std::sin(colatitude)) return 0;
  const double height = std::cos(colatitude) / std::sqrt(nu * nu - order * order);
  return order * std::acosh(std::max(order * height / std::sin(colatitude), 1.0)) -
         nu * std::acosh(std::max(nu * height, 1.0));
}

}  // namespace

std::vector<Index> orders_in_reach(const Grid& grid, Index degree) {
  const std::vector<double> latitudes = grid.latitudes();
  const Index rings = grid.rings();
  std::vector<Index> highest(rings);
  Index order = 0;
  for (Index ring = 0; 2 * ring < rings; ++ring) {
    const double colatitude = (90 - latitudes[ring]) * std::numbers::pi / 180;
    while (colatitude > 0 && order < degree && decay(degree, order + 1, colatitude) < 41) ++order;
    highest[ring] = highest[rings - 1 - ring] = order;
  }
  return highest;
}

RingOrders::RingOrders(const Grid& grid, Index truncation, RingLimit limit) {
  const std::vector<Index> kept = limit == RingLimit::ifs
                                      ? ifs_highest_orders(grid, truncation)
                                      : std::vector<Index>(grid.rings(), truncation);
  for (const Map map : {Map::synthesis, Map::analysis}) {
    // Analysis on equiangular rings interpolates the data, whose degree may be higher than ours.
    const bool interpolates =
        map == Map::analysis && grid.latitude_kind() != Grid::Latitudes::gaussian;
    const std::vector<Index> reach =
        orders_in_reach(grid, interpolates ? grid.rings() : truncation);
    auto& [scalars, vectors] = highest_[static_cast<int>(map)];
    for (Index ring = 0; ring < grid.rings(); ++ring) {
      const Index nyquist = map == Map::analysis ? (grid.ring_points(ring) - 1) / 2 : truncation;
      scalars.push_back(std::min({reach[ring], kept[ring], nyquist}));
      // A vector's basis is one order lower.
      vectors.push_back(std::min({reach[ring] + 1, kept[ring], nyquist}));
    }
  }
}

std::vector<Index> RingOrders::of_any() const {
  const auto& [synthesis, analysis] = highest_;
  std::vector<Index> highest(synthesis[1].size());
  std::ranges::transform(synthesis[1], analysis[1], highest.begin(), std::ranges::max);
  return highest;
}

}  // namespace sagitta
