#include "transform/panel_columns.hpp"

#include <array>
#include <tuple>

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

void put_dearest_first(std::span<PanelColumns> panels) {
  std::ranges::sort(panels, {}, [](const PanelColumns& panel) {
    return std::tuple(panel.anchor, -panel.size(), panel.family->number, panel.cells.begin);
  });
}

bool has_few_dear_orders(const HeldOrders& held, Index columns, Index per_order) {
  Index longest = 0;
  Index degrees = 0;
  for (Index slot = 0; slot < held.size(); ++slot) {
    const Index size = held.bases().size(held[slot].order);
    longest = std::max(longest, size);
    degrees += size;
  }
  return longest >= 512 && degrees * per_order < columns * longest;
}

Index time_on_threads(std::span<const PanelColumns> panels, Index line, int threads) {
  // Panels that are this few cannot keep more threads busy.
  std::array<Index, 256> ends{};
  const std::span busy = std::span(ends).first(std::min<std::size_t>(threads, ends.size()));
  for (const PanelColumns& panel : panels) {
    // To read the anchor's table takes about as long as a line of columns.
    const Index lines = ceil_div(panel.size(), line) + 1;
    *std::ranges::min_element(busy) += lines * panel.bases().size(panel.anchor);
  }
  return std::ranges::max(busy);
}

}  // namespace sagitta
