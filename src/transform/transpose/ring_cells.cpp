#include "transform/transpose/ring_cells.hpp"

namespace sagitta {

RingSlots::RingSlots(const PlanChoices& choices, Range rings)
    : first_ring_(rings.begin), holders_(choices.order_sets()), live_(rings.size() * holders_) {
  for (int holder = 0; holder < holders_; ++holder) {
    const HeldOrders held(choices.order_lists()[holder], choices.bases());
    for (Index i = 0; i < rings.size(); ++i) {
      live_[i * holders_ + holder] = held.up_to(choices.distribution.highest_on(rings.begin + i));
    }
    for (Index residue = 0; residue < choices.bases().period(); ++residue) {
      const Range slots = held.of_residue(residue);
      if (slots.empty()) continue;
      OrderRun& run = runs_.emplace_back(OrderRun{holder, residue, {}});
      for (const Index slot : indices(slots)) run.orders.push_back(held[slot].order);
    }
  }
  std::ranges::sort(runs_, {}, [](const OrderRun& run) { return -ssize(run.orders); });
}

}  // namespace sagitta
