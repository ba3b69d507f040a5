#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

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

 private:
  Index truncation_;
  Index spectral_size_ = 0;
  Index evens_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace sagitta
