#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// How many of a rank's even and odd orders a ring needs. The exchange has cells for only those.
struct LiveSlots {
  int evens = 0;
  int odds = 0;

  Index size() const { return evens + odds; }
  Index before(Index parity) const { return parity == 0 ? 0 : evens; }
};

/// A rank's orders. Its arrays hold them as they are listed. In the exchange they lie in *slots*:
/// the even orders ascending, and then the odd ones, so that a panel's row is one piece.
class HeldOrders {
 public:
  struct Slot {
    Index order;
    Index place;   ///< in the list
    Index offset;  ///< of X(m,m) in the spectral array
  };

  HeldOrders(std::span<const Index> orders, Index truncation) : truncation_(truncation) {
    for (const Index order : orders) {
      slots_.push_back({order, ssize(slots_), spectral_size_});
      spectral_size_ += truncation + 1 - order;
      evens_ += 1 - order % 2;
    }
    std::ranges::sort(slots_, {}, [](const Slot& s) { return std::pair(s.order % 2, s.order); });
  }

  Index size() const { return ssize(slots_); }
  Index truncation() const { return truncation_; }
  Index spectral_size() const { return spectral_size_; }

  const Slot& operator[](Index slot) const { return slots_[slot]; }
  std::span<const Slot> slots() const { return slots_; }
  Range of_parity(Index parity) const {
    return parity == 0 ? Range{0, evens_} : Range{evens_, size()};
  }

  LiveSlots up_to(Index highest) const {
    const auto count = [&](Range some) {
      const auto own = slots().subspan(some.begin, some.size());
      return static_cast<int>(std::ranges::upper_bound(own, highest, {}, &Slot::order) -
                              own.begin());
    };
    return {count(of_parity(0)), count(of_parity(1))};
  }

 private:
  Index truncation_;
  Index spectral_size_ = 0;
  Index evens_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace sagitta
