#include "sphere/batch.hpp"

namespace sagitta {

std::vector<Batch> make_batches(const HeldOrders& orders, const Skeleton& skeleton, Index fields,
                                Index most_cells, Index grain) {
  std::vector<Batch> batches;
  for (Index block = 0; block < skeleton.blocks(); ++block) {
    for (Index parity = 0; parity < 2; ++parity) {
      const Range slots = orders.slots(skeleton.orders_in(block), parity);
      const Index shift = orders.first(parity) / 2 - orders.slots(orders.range(), parity).begin;
      const Range cells{slots.begin * fields, slots.end * fields};
      const Index parts = ceil_div(cells.size(), most_cells);
      for (Index part = 0; part < parts; ++part) {
        const Range grains = part_of({0, ceil_div(cells.size(), grain)}, part, parts);
        const Range own{cells.begin + grains.begin * grain, cells.begin + grains.end * grain};
        batches.push_back({block, parity, overlap(own, cells), fields, shift});
      }
    }
  }
  return batches;
}

}  // namespace sagitta
