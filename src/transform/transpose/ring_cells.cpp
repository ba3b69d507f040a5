#include "transform/transpose/ring_cells.hpp"

namespace sagitta {

RingSlots::RingSlots(const PlanChoices& choices, Range rings, Range window)
    : first_ring_(rings.begin), holders_(choices.order_sets()), live_(rings.size() * holders_) {
  for (int holder = 0; holder < holders_; ++holder) {
    const HeldOrders held(choices.order_lists()[holder], choices.bases());
    for (Index i = 0; i < rings.size(); ++i) {
      live_[i * holders_ + holder] =
          held.within(window, choices.distribution.highest_on(rings.begin + i));
    }
    for (Index residue = 0; residue < choices.bases().period(); ++residue) {
      OrderRun run{holder, residue, {}};
      for (const Index slot : indices(held.of_residue(residue))) {
        if (window.contains(held[slot].order)) run.orders.push_back(held[slot].order);
      }
      if (!run.orders.empty()) runs_.push_back(std::move(run));
    }
  }
}

}  // namespace sagitta
