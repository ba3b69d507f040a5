#include "plan/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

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

std::vector<double> sums_before(std::span<const double> terms) {
  std::vector<double> before(terms.size() + 1);
  std::partial_sum(terms.begin(), terms.end(), before.begin() + 1);
  return before;
}

/// What is left after each part, if each fills up to `bound` and keeps near the mean volume.
std::vector<Range> peel(const std::vector<double>& before, const std::vector<double>& volume,
                        Index parts, double bound) {
  constexpr double volume_weight = 0.1;
  std::vector<Range> rests{{0, ssize(before) - 1}};
  while (ssize(rests) <= parts && !rests.back().empty()) {
    const Range all = rests.back();
    const auto outside = [&](const std::vector<double>& sums, Range rest) {
      return sums[rest.begin] - sums[all.begin] + sums[all.end] - sums[rest.end];
    };
    const double fair = (1 + volume[all.end] - volume[all.begin]) / (parts + 1 - ssize(rests));
    double best_score = -HUGE_VAL;
    Range best = all;
    for (Range rest{all.begin, all.begin}; rest.begin <= all.end; ++rest.begin) {
      rest.end = std::max(rest.end, rest.begin);
      while (rest.end < all.end && outside(before, rest) > bound) ++rest.end;
      if (outside(before, rest) > bound) break;
      const double score = rest.empty()
                               ? 1
                               : outside(before, rest) / bound -
                                     volume_weight * std::abs(outside(volume, rest) / fair - 1);
      if (score > best_score) std::tie(best_score, best) = std::pair(score, rest);
    }
    rests.push_back(best);
  }
  return rests;
}

}  // namespace

Index Distribution::cells(int holder, Index ring, Range window) const {
  if (highest.empty()) return orders[holder].size();
  const auto own = std::span(listed).subspan(orders[holder].begin, orders[holder].size());
  const Range needed = overlap(window, {0, highest[ring] + 1});
  return std::ranges::lower_bound(own, needed.end) - std::ranges::lower_bound(own, needed.begin);
}

std::vector<std::vector<Index>> split_from_both_ends(std::span<const double> costs,
                                                     std::span<const double> volumes, int parts) {
  const std::vector<double> before = sums_before(costs);
  const std::vector<double> volume = sums_before(volumes);
  // The least bound that takes all, from below: a larger one need not do better.
  double bound = std::max(before.back() / parts, std::ranges::max(costs)) * (1 + 1e-9);
  std::vector<Range> rests = peel(before, volume, parts, bound);
  for (double step = 5e-4; !rests.back().empty(); step *= 1.2)
    rests = peel(before, volume, parts, bound *= 1 + step);

  std::vector<std::vector<Index>> lists(parts);
  for (Index part = 0; part + 1 < ssize(rests); ++part) {
    lists[part] = indices({rests[part].begin, rests[part + 1].begin});
    std::ranges::copy(indices({rests[part + 1].end, rests[part].end}),
                      std::back_inserter(lists[part]));
  }
  return lists;
}

std::vector<Range> split_by_cost(std::span<const double> costs, int parts) {
  const Index items = ssize(costs);
  const std::vector<double> before = sums_before(costs);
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
