#pragma once

#include <vector>

#include "connection/skeleton.hpp"
#include "plan/families.hpp"
#include "plan/held_orders.hpp"

namespace sagitta {

/// Series that go through the stages as one panel: orders of one family that share an anchor, each
/// with all its fields in turn. A *cell* is the real and the imaginary column of one series.
struct Batch {
  const HeldOrders* held;
  Family family;
  Index fields;
  Index block;
  Index anchor;  ///< its order
  Range cells;   ///< among the rank's slots times fields

  Index size() const { return cells.size(); }
  Index parity() const { return anchor % 2; }
  const HeldOrders::Slot& slot(Index i) const { return (*held)[(cells.begin + i) / fields]; }
  Index field(Index i) const { return (cells.begin + i) % fields; }
  Index basis(Index i) const { return basis_of(family, slot(i).order, held->truncation()); }

  /// How many of its cells have at most this order.
  Index cells_up_to(Index order) const {
    const HeldOrders::Slot* first = &slot(0);
    const HeldOrders::Slot* last = &slot(size() - 1);
    if (last->order <= order) return size();
    const auto* beyond = std::ranges::upper_bound(first, last, order, {}, &HeldOrders::Slot::order);
    return std::max<Index>((beyond - &(*held)[0]) * fields - cells.begin, 0);
  }
};

/// Covers a rank's series of one family with batches of at most `most_cells`. All but an anchor's
/// last are whole multiples of `grain`.
void make_batches(const HeldOrders& held, const Skeleton& skeleton, Family family, Index fields,
                  Index most_cells, Index grain, std::vector<Batch>& batches);

}  // namespace sagitta
