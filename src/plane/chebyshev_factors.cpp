#include "plane/chebyshev_factors.hpp"

#include "jacobi/conversions.hpp"
#include "plane/pipeline_map.hpp"
#include "transform/fourier/polynomial_stage.hpp"

namespace sagitta::plane {
namespace {

/// By Map: the conversion to the series, and the transpose of the one from it.
std::array<Pipeline, 2> conversions(const Polynomials& own, const Polynomials& series,
                                    const Tuning& tuning) {
  return {conversion(own, series, tuning), conversion(series, own, tuning).transposed()};
}

}  // namespace

std::unique_ptr<ChainMap<double>> ChebyshevFactors::chain_map(const PlanChoices& choices,
                                                              const Communicator& /*comm*/) const {
  std::vector<Pipeline> synthesis;
  std::vector<Pipeline> analysis;
  for (Index chain = 0; chain < domain_->along.period(); ++chain) {
    const auto [there, back] =
        conversions(domain_->polynomials(chain), domain_->chebyshev(chain), choices.tuning);
    const Pipeline pad = Pipeline::resizing(there.outputs(), domain_->series_shape().rings);
    synthesis.push_back(there.then(pad));
    analysis.push_back(back.then(pad));
  }
  return std::make_unique<PipelineMap>(Stage::fourier, std::move(synthesis), std::move(analysis));
}

std::unique_ptr<RingStage<double>> ChebyshevFactors::ring_stage(const PlanChoices& choices,
                                                                const Communicator& comm) const {
  const Index orders = domain_->along.orders();
  const auto [there, back] = domain_->across
                                 ? conversions(Polynomials::of(*domain_->across),
                                               Polynomials::waves(0, 0, orders), choices.tuning)
                                 : std::array{Pipeline(orders), Pipeline(orders)};
  const std::vector<double> ones(orders, 1);
  return std::make_unique<PolynomialStage>(
      std::array{PolynomialFactors{there, ones, ones}, PolynomialFactors{back, ones, ones}},
      there.footprint().bytes + back.footprint().bytes, choices.rings_of(comm.rank()),
      choices.options.threads);
}

}  // namespace sagitta::plane
