#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "plan/order_bases.hpp"

namespace sagitta {

/// How many of a rank's orders of each residue a ring needs. The transposition has cells for only
/// those.
struct LiveSlots {
  std::array<int, 2> by_residue{};

  Index size() const { return by_residue[0] + by_residue[1]; }
  Index before(Index residue) const { return residue == 0 ? 0 : by_residue[0]; }
};

/// A rank's orders. Its arrays hold them as they are listed. In the transposition they lie in
/// *slots*: by residue, and then ascending, so that a panel's row is one piece.
class HeldOrders {
 public:
  struct Slot {
    Index order;
    Index place;   ///< in the list
    Index offset;  ///< of its first coefficient in the spectral array
  };

  /// `bases` must outlive it.
  HeldOrders(std::span<const Index> orders, const OrderBases& bases) : bases_(&bases) {
    for (const Index order : orders) {
      slots_.push_back({order, ssize(slots_), spectral_size_});
      spectral_size_ += bases.size(order);
      first_residue_ += bases.residue(order) == 0 ? 1 : 0;
    }
    std::ranges::sort(slots_, {},
                      [&](const Slot& s) { return std::pair(bases.residue(s.order), s.order); });
  }

  Index size() const { return ssize(slots_); }
  const OrderBases& bases() const { return *bases_; }
  Index truncation() const { return bases_->truncation(); }
  Index spectral_size() const { return spectral_size_; }

  const Slot& operator[](Index slot) const { return slots_[slot]; }
  std::span<const Slot> slots() const { return slots_; }
  Range of_residue(Index residue) const {
    return residue == 0 ? Range{0, first_residue_} : Range{first_residue_, size()};
  }

  /// Those of a window that are at most `highest`.
  LiveSlots within(Range window, Index highest) const {
    const LiveSlots below = up_to(window.begin - 1);
    const LiveSlots all = up_to(std::clamp(highest, window.begin - 1, window.end - 1));
    return {{all.by_residue[0] - below.by_residue[0], all.by_residue[1] - below.by_residue[1]}};
  }
  LiveSlots up_to(Index highest) const {
    const auto count = [&](Range some) {
      const auto own = slots().subspan(some.begin, some.size());
      return static_cast<int>(std::ranges::upper_bound(own, highest, {}, &Slot::order) -
                              own.begin());
    };
    return {{count(of_residue(0)), count(of_residue(1))}};
  }

 private:
  const OrderBases* bases_;
  Index spectral_size_ = 0;
  Index first_residue_ = 0;  // the number of its slots
  std::vector<Slot> slots_;
};

}  // namespace sagitta
