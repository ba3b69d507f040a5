#pragma once

#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// Ranks, ascending.
using Members = std::vector<int>;

/// What each rank holds in the exchange. The ranges follow each other from 0, and any of them may
/// be empty. Those of the orders are places in a list, so only their sizes matter here.
struct Distribution {
  std::vector<Range> orders;
  std::vector<Range> rings;
};

/// Consecutive ranges that cover all items and make the largest total cost as small as it can be.
/// A range is empty only if parts outnumber items; the empty ones come last. Costs are >= 0.
std::vector<Range> split_by_cost(std::span<const double> costs, int parts);

Index largest_size(std::span<const Range> ranges);

}  // namespace sagitta
