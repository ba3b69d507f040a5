#include "sphere/sphere_factors.hpp"

#include "mpi/shared_build.hpp"
#include "sphere/meridian/meridian.hpp"
#include "support/archive.hpp"
#include "transform/fourier/fourier_stage.hpp"

namespace sagitta {

// P(m,m) = sqrt((2m+1)!! / (2m)!!) sin^m t and P(m+1,m) = sqrt(2m+3) cos t P(m,m) start a chain.
Evaluation legendre_at(const JacobiBasis& anchor, std::span<const DoubleDouble> colatitudes,
                       const Team& team) {
  const auto order = static_cast<Index>(anchor.alpha.hi);
  const bool antisymmetric = anchor.beta > 0;
  DoubleDouble square = antisymmetric ? 2 * order + 3 : 1;
  for (Index m = 1; m <= order; ++m) square = square * (2 * m + 1) / (2 * m);
  const DoubleDouble norm = sqrt(square);
  struct Start {
    DoubleDouble point;
    Tiny first;
  };
  const auto start_at = [&](Index i) {
    const DoubleDouble sine = sin(colatitudes[i]);
    Tiny first{order == 0 ? 1 : 0};
    if (order > 0 && sine.hi != 0) first = Tiny::from_log(order * log(sine));
    first.value *= antisymmetric ? norm * cos(colatitudes[i]) : norm;
    return Start{2 * sine * sine, first};
  };
  Evaluation evaluation{anchor, {}, {}};
  for (const auto& [point, first] : share_items(team, {0, ssize(colatitudes)}, start_at)) {
    evaluation.points.push_back(point);
    evaluation.first.push_back(first);
  }
  return evaluation;
}

template <class Real>
std::unique_ptr<ChainMap<Real>> SphereFactors<Real>::chain_map(const PlanChoices& choices,
                                                               const Communicator& comm) const {
  const bool is_direct = choices.options.route == Route::direct;
  if (is_direct && (!geometry_->interpolant || !geometry_->analysis_error.empty())) return nullptr;
  SharedBuild builder(comm, choices.options.threads);
  std::unique_ptr<ChainMap<Real>> map;
  if (is_direct) {
    map = std::make_unique<ExactQuadrature<Real>>(*geometry_, choices, builder);
  } else {
    map = std::make_unique<Meridian<Real>>(*geometry_, choices, builder);
  }
  return choices.orders_of(comm.rank()).empty() ? nullptr : std::move(map);
}

template <class Real>
AtNodes SphereFactors<Real>::at_nodes() const {
  return [this](const JacobiBasis& anchor, Index first_ring, const Team& team) {
    return legendre_at(anchor, std::span(geometry_->north.colatitudes).subspan(first_ring), team);
  };
}

template <class Real>
std::unique_ptr<RingStage<Real>> SphereFactors<Real>::ring_stage(const PlanChoices& choices,
                                                                 const Communicator& comm) const {
  const Range rings = choices.rings_of(comm.rank());
  const Grid& grid = geometry_->grid;
  const Hemisphere& north = geometry_->north;
  const std::vector<Circle> circles = geometry_->kind.circles(grid);
  const std::vector<double> shares = north.weights.empty() ? grid.weights() : std::vector<double>();
  std::vector<RingFactors> factors(rings.size());
  for (Index row = 0; row < ssize(north.pairs); ++row) {
    north.pairs[row].for_each([&](Index ring) {
      if (!rings.contains(ring)) return;
      const double from_axis = choices.options.radius * sin(north.colatitudes[row]).hi;
      const double weight = shares.empty() ? north.weights[row] : shares[ring];
      factors[ring - rings.begin] = {.weights = {1, weight / grid.ring_points(ring)},
                                     .east = from_axis > 0 ? 1 / from_axis : 0,
                                     .is_southern = ring == north.pairs[row].south,
                                     .first_longitude = circles[ring].first_longitude};
    });
  }
  return std::make_unique<FourierStage<Real>>(choices, comm, rings, std::move(factors));
}

template class SphereFactors<double>;
template class SphereFactors<float>;

}  // namespace sagitta
