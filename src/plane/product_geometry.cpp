#include "plane/product_geometry.hpp"

namespace sagitta::plane {
namespace {

/// The time of a point of the disk's FFT.
constexpr double kDiskPoint = 400;
/// The share of a table's corner that is negligible, for each order of the anchor as a share of
/// all.
constexpr double kTableCorner = 0.75;

}  // namespace

ProductGeometry::ProductGeometry(const Problem& problem, const ProductDomain& domain, Space space)
    : Geometry(domain.along),
      shape_(space == Space::values ? problem.grid : domain.series_shape()) {
  title = problem.title();
  chain_map_name = "Gauss-Jacobi";
  for (Index ring = 0; ring <= shape_.rings; ++ring) ring_offsets.push_back(ring * shape_.points);
  ring_orders.by_map_and_family.fill({std::vector(shape_.rings, problem.truncation)});
  has_waves = space == Space::values && !domain.across;
  has_consecutive_orders = true;
  const Index most = problem.domain.max_truncation(problem.grid);
  if (space == Space::values && problem.truncation > most) {
    analysis_error = "the grid " + problem.grid.name() + " cannot give the truncation " +
                     std::to_string(problem.truncation) + ": analysis on it reaches T" +
                     std::to_string(most);
  }
}

AnchorReach ProductGeometry::reach(Index anchor) const {
  const double reached = shape_.rings * (1 - kTableCorner * anchor / bases.orders());
  return {0, reached, bases.size(anchor) * reached};
}

FactorCosts ProductGeometry::factor_costs(const Prices& prices, bool direct, bool compact) const {
  const auto [rings, points] = shape_;
  const OperatorCost along = direct ? OperatorCost{} : prices.gauss_transform(rings, compact);
  const OperatorCost across = has_waves ? OperatorCost{} : prices.gauss_transform(points, compact);
  const double ring_time = has_waves
                               ? kDiskPoint * points
                               : Prices::kSmallProducts * across.flops + 2 * Prices::kMove * points;
  return {.bytes = bases.period() * along.bytes + across.bytes,
          .flops = bases.parts() * bases.orders() * along.flops + rings * across.flops,
          .column_time = Prices::kSmallProducts * along.flops,
          .ring_time = rings * ring_time};
}

}  // namespace sagitta::plane
