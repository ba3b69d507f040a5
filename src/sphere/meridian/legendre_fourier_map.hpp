#pragma once

#include <array>

#include "plan/builders.hpp"
#include "plan/choices.hpp"
#include "sphere/chains.hpp"
#include "transform/legendre/chain_map.hpp"

namespace sagitta {

/// Between Legendre series of order 0 or 1 and their Fourier series in colatitude. Synthesis
/// re-expands a Legendre series, and analysis projects a Fourier series.
template <class Real>
class LegendreFourierMap final : public ChainMap<Real> {
 public:
  /// Collective. Analysis takes the frequencies up to `highest`, for order 0 and for order 1. Only
  /// the ranks that have orders can apply it.
  LegendreFourierMap(const PlanChoices& choices, std::array<Index, 2> highest, Builder& builder);

  /// The rows of a chain's Fourier series.
  Index frequencies(Map map, Index chain) const {
    return map == Map::synthesis ? to_fourier_[chain].outputs() : from_fourier_[chain].inputs();
  }

  void apply(Map map, Index chain, PanelPair<Real>& panels,
             ThreadScratch<Real>& scratch) const override;
  void apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                       ThreadScratch<Real>& scratch) const override;

  void count_flops(Index chain, StageTotals& flops) const override {
    flops[Stage::fourier] += to_fourier_[chain].flops();
  }
  Footprint footprint() const override;
  void list(Tables& tables) override;

 private:
  std::array<Program<Real>, kChains> to_fourier_;
  std::array<Program<Real>, kChains> from_fourier_;
};

}  // namespace sagitta
