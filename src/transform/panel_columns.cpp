#include "transform/panel_columns.hpp"

namespace sagitta {

void cut_into_panels(const HeldOrders& held, const Skeleton& skeleton, const Family& family,
                     Range window, Index series, Index most_cells, Index grain,
                     std::vector<PanelColumns>& panels) {
  const OrderBases& bases = held.bases();
  const auto basis = [&](Index slot) {
    return family.basis_of(held[slot].order, held.truncation());
  };
  for (Range slots; slots.end < held.size();) {
    slots = {slots.end, slots.end + 1};
    if (!window.contains(held[slots.begin].order)) continue;
    const Index block = skeleton.block_of(basis(slots.begin));
    const Index residue = bases.residue(basis(slots.begin));
    // Up to the spin, a higher order has a lower basis. A panel's bases go one way.
    const auto descends = [&](Index slot) { return basis(slot) < basis(slot - 1); };
    while (slots.end < held.size() && bases.residue(basis(slots.end)) == residue &&
           bases.residue(held[slots.end].order) == bases.residue(held[slots.begin].order) &&
           descends(slots.end) == descends(slots.begin + 1) &&
           skeleton.orders_in(block).contains(basis(slots.end)) &&
           window.contains(held[slots.end].order)) {
      ++slots.end;
    }
    const Index anchor = bases.period() * skeleton.anchor_rung(block, residue) + residue;
    const Range cells{slots.begin * series, slots.end * series};
    const Index count = ceil_div(cells.size(), most_cells);
    for (Index i = 0; i < count; ++i) {
      const Range grains = part_of({0, ceil_div(cells.size(), grain)}, i, count);
      const Range own{cells.begin + grains.begin * grain, cells.begin + grains.end * grain};
      panels.push_back({&held, &family, series, block, anchor, overlap(own, cells)});
    }
  }
}

}  // namespace sagitta
