#include "parallel/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sagitta {
namespace {

// Below, before[i] is the cost of the items before i, and no part may cost more than `bound`.

/// For each part, the first item from which it and the later parts can hold all the rest.
std::vector<Index> earliest_begins(const std::vector<double>& before, Index parts, double bound) {
  std::vector<Index> begins(parts + 1, ssize(before) - 1);
  for (Index part = parts - 1; part >= 0; --part) {
    const auto end = before.begin() + begins[part + 1];
    const auto too_far = [&](double cost) { return *end - cost > bound; };
    begins[part] = std::partition_point(before.begin(), end, too_far) - before.begin();
  }
  return begins;
}

Index latest_end(const std::vector<double>& before, Index begin, double bound) {
  const auto fits = [&](double cost) { return cost - before[begin] <= bound; };
  return std::partition_point(before.begin(), before.end(), fits) - before.begin() - 1;
}

/// The least bound that `parts` parts can keep, by bisection to the last bit.
double least_bound(const std::vector<double>& before, Index parts) {
  double low = 0;
  double high = before.back();
  while (true) {
    const double middle = std::midpoint(low, high);
    if (middle <= low || middle >= high) return high;
    (earliest_begins(before, parts, middle).front() == 0 ? high : low) = middle;
  }
}

/// The end that comes closest to giving one of `parts` parts an equal share of what is left.
Index fair_end(const std::vector<double>& before, Index begin, Index parts) {
  const double left = before.back() - before[begin];
  if (left == 0) return begin + (ssize(before) - 1 - begin) / parts;
  const double target = before[begin] + left / static_cast<double>(parts);
  const auto end = std::lower_bound(before.begin() + begin + 1, before.end() - 1, target);
  return end - before.begin() - (target - end[-1] < *end - target ? 1 : 0);
}

}  // namespace

std::vector<Range> split_by_cost(std::span<const double> costs, int parts) {
  const Index items = ssize(costs);
  std::vector<double> before(items + 1);
  std::partial_sum(costs.begin(), costs.end(), before.begin() + 1);
  if (parts < 1 || !std::isfinite(before.back()) || !std::is_sorted(before.begin(), before.end())) {
    throw Error("a split needs at least one part, and costs that are finite and not negative");
  }

  const Index busy = std::min<Index>(parts, items);
  const double bound = least_bound(before, busy);
  const std::vector<Index> earliest = earliest_begins(before, busy, bound);
  std::vector<Range> ranges(parts, Range{items, items});
  Index begin = 0;
  for (Index part = 0; part < busy; ++part) {
    const Index later_parts = busy - 1 - part;
    const Index end = std::clamp(fair_end(before, begin, later_parts + 1),
                                 std::max(begin + 1, earliest[part + 1]),
                                 std::min(latest_end(before, begin, bound), items - later_parts));
    ranges[part] = {begin, end};
    begin = end;
  }
  return ranges;
}

Index largest_size(std::span<const Range> ranges) {
  Index largest = 0;
  for (const Range& range : ranges) largest = std::max(largest, range.size());
  return largest;
}

}  // namespace sagitta
