#include "plane/gauss_factors.hpp"

#include "jacobi/conversions.hpp"
#include "mpi/rank_group.hpp"
#include "plane/pipeline_map.hpp"
#include "transform/fourier/fourier_stage.hpp"
#include "transform/fourier/polynomial_stage.hpp"

namespace sagitta::plane {

GaussFactors::GaussFactors(const ProductDomain& domain, DomainGrid grid, const PlanChoices& choices,
                           const Communicator& comm)
    : domain_(&domain), grid_(grid) {
  const auto with_nodes = [&](JacobiBasis basis, Index nodes) {
    basis.size = nodes;
    return build_gauss_transform(basis, choices.tuning, RankGroup(comm, choices.options.threads));
  };
  along_ = with_nodes(domain.along.chains().front().lowest, grid.rings);
  // Anchors need only the rule.
  if (choices.options.route == Route::direct) along_.circuit = {};
  if (domain.across) across_ = with_nodes(*domain.across, grid.points);
}

Pipeline GaussFactors::evaluation(const GaussTransform& gauss, const JacobiBasis& functions,
                                  const PlanChoices& choices, const Communicator& comm) const {
  Circuit circuit = gauss.of(functions, choices.tuning, RankGroup(comm, choices.options.threads));
  if (is_reversed()) std::ranges::reverse(circuit.outputs());
  return Pipeline(circuit, choices.tuning.compact);
}

std::unique_ptr<ChainMap<double>> GaussFactors::chain_map(const PlanChoices& choices,
                                                          const Communicator& comm) const {
  if (choices.options.route == Route::direct) return nullptr;
  std::vector<Pipeline> by_chain;
  for (const Chain& chain : domain_->along.chains()) {
    by_chain.push_back(evaluation(along_, chain.lowest, choices, comm));
  }
  return std::make_unique<PipelineMap>(Stage::latitudes, std::move(by_chain));
}

// A product domain's anchors reach all rings.
AtNodes GaussFactors::at_nodes() const {
  return [this](const JacobiBasis& anchor, Index /*first_ring*/, const Team&) {
    Evaluation evaluation = along_.rule.of(anchor);
    evaluation.is_reversed = is_reversed();
    return evaluation;
  };
}

std::unique_ptr<RingStage<double>> GaussFactors::ring_stage(const PlanChoices& choices,
                                                            const Communicator& comm) const {
  const Range rings = choices.rings_of(comm.rank());
  const auto [along, across] = axes();
  const int headroom = across_ ? 2 : 1;
  const Roots of_rings(along.log_weights, headroom);
  const Roots of_points(across.log_weights, headroom);
  if (across_) {
    const Pipeline pipeline = evaluation(*across_, *domain_->across, choices, comm);
    return std::make_unique<PolynomialStage>(
        std::array{PolynomialFactors{pipeline, of_rings.inverse, of_points.inverse},
                   PolynomialFactors{pipeline, of_rings.plain, of_points.plain}},
        pipeline.footprint().bytes, rings, choices.options.threads);
  }
  // The FFT over this is orthogonal.
  const double norm = std::sqrt(grid_.points);
  std::vector<RingFactors> factors;
  for (const Index ring : indices(rings)) {
    factors.push_back({.weights = {of_rings.inverse[ring] * of_points.inverse[0] / norm,
                                   of_rings.plain[ring] * of_points.plain[0] / norm}});
  }
  return std::make_unique<FourierStage<double>>(choices, comm, rings, std::move(factors));
}

std::array<Axis, 2> GaussFactors::axes() const {
  const auto axis_of = [&](const GaussRule& rule) {
    Axis axis{rule.points, rule.log_weights};
    if (is_reversed()) {
      std::ranges::reverse(axis.nodes);
      std::ranges::reverse(axis.log_weights);
    }
    return axis;
  };
  Axis along = axis_of(along_.rule);
  for (DoubleDouble& logarithm : along.log_weights) logarithm += domain_->log_scale;
  if (across_) return {along, axis_of(across_->rule)};

  Axis angles{{}, std::vector(grid_.points, log(2 * kPi / grid_.points))};
  for (Index j = 0; j < grid_.points; ++j) angles.nodes.push_back(2 * kPi * j / grid_.points);
  return {along, angles};
}

}  // namespace sagitta::plane
