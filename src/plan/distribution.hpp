#pragma once

#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// Ranks, ascending.
using Members = std::vector<int>;

inline constexpr Range kAllOrders{0, Index{1} << 40};

/// What each rank holds in the exchange. The ranges follow each other from 0, and any of them may
/// be empty.
struct Distribution {
  /// Places in `listed`, or the orders themselves if that is empty.
  std::vector<Range> orders;
  std::vector<Range> rings;
  /// Each rank's orders, ascending.
  std::vector<Index> listed = {};
  /// The highest order that each ring needs, or empty if all need all.
  std::vector<Index> highest = {};
  /// The orders that are exchanged together, in the order of their turns.
  std::vector<Range> windows = {kAllOrders};

  Index highest_on(Index ring) const { return highest.empty() ? orders.back().end : highest[ring]; }
  /// How many of a rank's orders a ring needs, within a window or in all.
  Index cells(int holder, Index ring, Range window) const;
  Index cells(int holder, Index ring) const { return cells(holder, ring, kAllOrders); }
};

/// Consecutive ranges that cover all items and make the largest total cost as small as it can be.
/// A range is empty only if parts outnumber items; the empty ones come last. Costs are >= 0.
std::vector<Range> split_by_cost(std::span<const double> costs, int parts);

/// Deals all items to `parts` lists of near equal cost. Each list takes a run from the front and a
/// run from the back of what is left. Low orders cost more time for each byte (`volumes`) than high
/// ones, so only such a mix can balance both.
std::vector<std::vector<Index>> split_from_both_ends(std::span<const double> costs,
                                                     std::span<const double> volumes, int parts);

Index largest_size(std::span<const Range> ranges);

}  // namespace sagitta
