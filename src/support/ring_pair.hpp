#pragma once

#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// The rings that one row of the panels serves: a northern one, or the equator, and its mirror
/// image. A grid may lack either.
struct RingPair {
  static constexpr Index kNone = -1;

  Index north = kNone;
  Index south = kNone;

  /// Calls visit(ring) for those that it has.
  template <class Visit>
  void for_each(const Visit& visit) const {
    if (north != kNone) visit(north);
    if (south != kNone) visit(south);
  }
};

/// For rings that mirror about the equator, from north to south.
inline std::vector<RingPair> mirror_pairs(Index rings) {
  std::vector<RingPair> pairs;
  for (Index north = 0, south = rings - 1; north <= south; ++north, --south) {
    pairs.push_back({north, north < south ? south : RingPair::kNone});
  }
  return pairs;
}

}  // namespace sagitta
