#pragma once

#include <span>
#include <vector>

#include "support/range.hpp"

namespace sagitta {

/// What each rank holds. The ranges follow each other from 0, and any of them may be empty.
struct Distribution {
  std::vector<Range> orders;
  std::vector<Range> rings;
};

/// Consecutive ranges that cover all items and make the largest total cost as small as it can be.
/// A range is empty only if parts outnumber items; the empty ones come last. Costs are >= 0.
std::vector<Range> split_by_cost(std::span<const double> costs, int parts);

/// The ranks from the first to the last that holds any of `items`; empty if none does.
Range ranks_holding(std::span<const Range> held, Range items);

Index largest_size(std::span<const Range> ranges);

}  // namespace sagitta
