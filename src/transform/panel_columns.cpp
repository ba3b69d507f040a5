#include "transform/panel_columns.hpp"

namespace sagitta {

void cut_into_panels(const HeldOrders& held, const Skeleton& skeleton, const Family& family,
                     Index series, Index most_cells, Index grain,
                     std::vector<PanelColumns>& panels) {
  const Index period = held.bases().period();
  const auto anchor_of = [&](Index slot) {
    const Index basis = family.basis_of(held[slot].order, held.truncation());
    return period * skeleton.anchor_rung(skeleton.block_of(basis), basis % period) + basis % period;
  };
  panels.clear();
  for (Range slots; slots.end < held.size();) {
    slots = {slots.end, slots.end + 1};
    const Index anchor = anchor_of(slots.begin);
    while (slots.end < held.size() && anchor_of(slots.end) == anchor) ++slots.end;
    const Range cells{slots.begin * series, slots.end * series};
    const Index count = ceil_div(cells.size(), most_cells);
    for (Index i = 0; i < count; ++i) {
      const Range grains = part_of({0, ceil_div(cells.size(), grain)}, i, count);
      const Range own{cells.begin + grains.begin * grain, cells.begin + grains.end * grain};
      panels.push_back(
          {&held, &family, series, skeleton.block_of(anchor), anchor, overlap(own, cells)});
    }
  }
}

}  // namespace sagitta
