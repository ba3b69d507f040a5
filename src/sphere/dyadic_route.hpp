#pragma once

#include "connection/arrow_tree.hpp"
#include "mpi/communicator.hpp"
#include "plan/choices.hpp"
#include "sphere/meridian.hpp"
#include "sphere/route.hpp"

namespace sagitta {

/// Arrows down the tree, then the Fourier series along the meridian. With a single block there are
/// no arrows, and this is the Givens route.
template <class Real>
class DyadicRoute final : public AnchorRoute<Real> {
 public:
  /// Collective.
  DyadicRoute(const PlanChoices& blueprint, const Skeleton& skeleton, const Communicator& comm);

  Index first_ring(Index /*block*/) const override { return 0; }
  void to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                ThreadScratch<Real>& bench) const override;
  void from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                  ThreadScratch<Real>& bench) const override;
  void count_flops(Index block, Index chain, StageTotals& flops) const override;
  Index fft_scratch() const override { return meridian_ ? meridian_->fft_scratch() : 0; }
  Footprint footprint() const override;
  void list(Tables& tables) override {
    arrows_->list(tables);
    if (meridian_) meridian_->list(tables);
  }

  const Skeleton& skeleton() const { return skeleton_; }
  void to_fourier(Map map, Index block, Index chain, PanelPair<Real>& panels) const;
  void from_fourier(Map map, Index block, Index chain, PanelPair<Real>& panels) const;

 private:
  Skeleton skeleton_;
  std::optional<ArrowTree<Real>> arrows_;
  std::optional<Meridian<Real>> meridian_;  // unless the rank has no orders
};

}  // namespace sagitta
