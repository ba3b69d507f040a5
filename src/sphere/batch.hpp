#pragma once

#include <vector>

#include "connection/skeleton.hpp"

namespace sagitta {

/// A rank's orders, as its arrays hold them. In the exchange they lie in *slots*: the even orders
/// first, then the odd ones, so that a panel's row is one piece.
class HeldOrders {
 public:
  HeldOrders(Range orders, Index truncation) : orders_(orders), truncation_(truncation) {}

  Range range() const { return orders_; }
  Index truncation() const { return truncation_; }

  /// Where X(m,m) lies in the spectral array.
  Index spectral_offset(Index order) const {
    return (order - orders_.begin) * (2 * truncation_ + 3 - order - orders_.begin) / 2;
  }

  /// The slots of those of `orders` that are held and have this parity.
  Range slots(Range orders, Index parity) const {
    const Range held = overlap(orders_, orders);
    const Index base =
        (parity == 0 ? 0 : count_below(orders_.end, 0) - count_below(orders_.begin, 0)) -
        count_below(orders_.begin, parity);
    return {base + count_below(held.begin, parity), base + count_below(held.end, parity)};
  }

  /// The first held order of this parity, if there is one.
  Index first(Index parity) const { return 2 * count_below(orders_.begin, parity) + parity; }

 private:
  static Index count_below(Index order, Index parity) { return (order + 1 - parity) / 2; }

  Range orders_;
  Index truncation_;
};

/// Series that go through the stages as one panel: orders of one block and one parity, each with
/// all its fields in turn. A *cell* is the real and the imaginary column of one series.
struct Batch {
  Index block;
  Index parity;
  Range cells;  ///< among the rank's slots times fields
  Index fields;
  Index slot_shift;  ///< order = 2 (slot + slot_shift) + parity

  Index size() const { return cells.size(); }
  Index order(Index i) const { return 2 * ((cells.begin + i) / fields + slot_shift) + parity; }
  Index field(Index i) const { return (cells.begin + i) % fields; }

  /// How many of its cells have at most this order.
  Index cells_up_to(Index order) const {
    const Index slots = (order + 2 - parity) / 2 - slot_shift;
    return std::clamp<Index>(slots * fields - cells.begin, 0, size());
  }
};

/// Covers a rank's series with batches of at most `most_cells`, whole multiples of `grain` if it
/// can.
std::vector<Batch> make_batches(const HeldOrders& orders, const Skeleton& skeleton, Index fields,
                                Index most_cells, Index grain);

}  // namespace sagitta
