#include "transform/panel_columns.hpp"

namespace sagitta {

void make_batches(const HeldOrders& held, const Skeleton& skeleton, Family family, Index fields,
                  Index most_cells, Index grain, std::vector<Batch>& batches) {
  const auto basis = [&](Index slot) {
    return basis_of(family, held[slot].order, held.truncation());
  };
  batches.clear();
  for (Range slots; slots.end < held.size();) {
    slots = {slots.end, slots.end + 1};
    const Index block = skeleton.block_of(basis(slots.begin));
    const Index parity = basis(slots.begin) % 2;
    while (slots.end < held.size() && basis(slots.end) % 2 == parity &&
           skeleton.block_of(basis(slots.end)) == block) {
      ++slots.end;
    }
    const Index anchor = 2 * skeleton.anchor_rung(block, parity) + parity;
    const Range cells{slots.begin * fields, slots.end * fields};
    const Index parts = ceil_div(cells.size(), most_cells);
    for (Index part = 0; part < parts; ++part) {
      const Range grains = part_of({0, ceil_div(cells.size(), grain)}, part, parts);
      const Range own{cells.begin + grains.begin * grain, cells.begin + grains.end * grain};
      batches.push_back({&held, family, fields, block, anchor, overlap(own, cells)});
    }
  }
}

}  // namespace sagitta
