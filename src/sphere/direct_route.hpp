#pragma once

#include <optional>

#include "connection/block_operators.hpp"
#include "mpi/communicator.hpp"
#include "plan/choices.hpp"
#include "sphere/meridian.hpp"
#include "sphere/route.hpp"

namespace sagitta {

/// Each anchor goes straight to the rings that it reaches, by a table or by the fast evaluation.
template <class Real>
class DirectRoute final : public AnchorRoute<Real> {
 public:
  /// Collective.
  DirectRoute(const PlanChoices& blueprint, const Communicator& comm);

  Index first_ring(Index block) const override { return meridian_ ? 0 : first_rings_[block]; }
  void to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                ThreadScratch<Real>& bench) const override;
  void from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                  ThreadScratch<Real>& bench) const override;
  void count_flops(Index block, Index chain, StageTotals& flops) const override;
  Index fft_scratch() const override { return meridian_ ? meridian_->fft_scratch() : 0; }
  Footprint footprint() const override;
  void list(Tables& tables) override {
    anchors_.list(tables);
    if (meridian_) meridian_->list(tables);
  }

 private:
  void build(const PlanChoices& blueprint, const Hemisphere& hemisphere, Index block,
             const Team& team);

  Index rings_;
  std::vector<Index> first_rings_;
  BlockOperators<Real> anchors_;
  std::optional<Meridian<Real>> meridian_;  // for analysis on equiangular rings
};

}  // namespace sagitta
