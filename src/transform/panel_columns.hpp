#pragma once

#include <vector>

#include "plan/families.hpp"
#include "plan/held_orders.hpp"

namespace sagitta {

/// Which series a panel's columns hold: orders of one family that share an anchor, each with all
/// its series in turn. A *cell* is the column of one series, or two if its coefficients are
/// complex.
struct PanelColumns {
  const HeldOrders* held;
  const Family* family;
  Index series;  ///< of each order
  Index block;
  Index anchor;  ///< its order
  Range cells;   ///< among the rank's slots times series

  Index size() const { return cells.size(); }
  const OrderBases& bases() const { return held->bases(); }

  // Of cell i.
  const HeldOrders::Slot& slot(Index i) const { return (*held)[(cells.begin + i) / series]; }
  Index series_in_order(Index i) const { return (cells.begin + i) % series; }
  Index field(Index i) const { return family->field_of(series_in_order(i)); }
  /// The sweeps between its basis and the anchor.
  Index steps(Index i) const {
    return bases().rung(family->basis_of(slot(i).order, held->truncation())) - bases().rung(anchor);
  }

  bool descends() const { return steps(size() - 1) < steps(0); }

  /// Calls visit(its cells) for each order.
  template <class Visit>
  void for_each_order(const Visit& visit) const {
    for (Range own{0, series - series_in_order(0)}; own.begin < size();
         own = {own.end, own.end + series}) {
      visit(overlap(own, {0, size()}));
    }
  }

  /// How many of the cells have at most this order.
  Index cells_up_to(Index order) const {
    const HeldOrders::Slot* first = &slot(0);
    const HeldOrders::Slot* last = &slot(size() - 1);
    if (last->order <= order) return size();
    const auto* beyond = std::ranges::upper_bound(first, last, order, {}, &HeldOrders::Slot::order);
    return std::max<Index>((beyond - &(*held)[0]) * series - cells.begin, 0);
  }
};

/// Adds panels of at most `most_cells` that cover a rank's orders of one family and window, with
/// `series` series each. All but an anchor's last are whole multiples of `grain`.
void cut_into_panels(const HeldOrders& held, const Skeleton& skeleton, const Family& family,
                     Range window, Index series, Index most_cells, Index grain,
                     std::vector<PanelColumns>& panels);

/// Low orders are dear, so no thread is to be left with one at the end.
void put_dearest_first(std::span<PanelColumns> panels);

/// Whether the orders are so long that their cut is worth a search, and yet have less work than
/// `columns` columns of the longest. That is so on thousands of ranks.
bool has_few_dear_orders(const HeldOrders& held, Index columns, Index per_order);

/// Predicts how long threads take over panels with `line` cells in a cache line, in no unit.
Index time_on_threads(std::span<const PanelColumns> panels, Index line, int threads);

}  // namespace sagitta
