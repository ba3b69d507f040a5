#include "plan/distribution.hpp"

#include <gtest/gtest.h>

#include <limits>
#include <numeric>
#include <random>

namespace sagitta {
namespace {

double cost_of(const std::vector<double>& costs, Range range) {
  return std::accumulate(costs.begin() + range.begin, costs.begin() + range.end, 0.0);
}

/// Checks the shape of a split, and gives its largest cost.
double checked_bottleneck(const std::vector<double>& costs, int parts) {
  const std::vector<Range> ranges = split_by_cost(costs, parts);
  EXPECT_EQ(ssize(ranges), parts);
  double largest = 0;
  Index next = 0;
  for (Index part = 0; part < ssize(ranges); ++part) {
    EXPECT_EQ(ranges[part].begin, next);
    EXPECT_EQ(ranges[part].empty(), part >= ssize(costs));
    next = ranges[part].end;
    largest = std::max(largest, cost_of(costs, ranges[part]));
  }
  EXPECT_EQ(next, ssize(costs));
  return largest;
}

double bottleneck_by_dynamic_programming(const std::vector<double>& costs, int parts) {
  std::vector<double> best(costs.size() + 1, std::numeric_limits<double>::infinity());
  best[0] = 0;
  for (int part = 0; part < parts; ++part) {
    for (Index end = ssize(costs); end > 0; --end) {
      for (Index begin = 0; begin < end; ++begin) {
        best[end] = std::min(best[end], std::max(best[begin], cost_of(costs, {begin, end})));
      }
    }
  }
  return best.back();
}

TEST(SplitByCost, IsOptimal) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<double> costs(random() % 14);
    const auto spread = 1 + random() % 30;
    for (double& cost : costs) cost = static_cast<double>(random() % spread * (random() % spread));
    const int parts = static_cast<int>(1 + random() % 9);
    ASSERT_EQ(checked_bottleneck(costs, parts), bottleneck_by_dynamic_programming(costs, parts));
  }
}

TEST(SplitByCost, SpreadsWhatTheBottleneckLeavesFree) {
  const std::vector<double> costs = {100, 1, 1, 1, 1, 1, 1};
  EXPECT_EQ(split_by_cost(costs, 4), (std::vector<Range>{{0, 1}, {1, 3}, {3, 5}, {5, 7}}));
  EXPECT_EQ(split_by_cost(std::vector<double>(4), 2), (std::vector<Range>{{0, 2}, {2, 4}}));
}

TEST(SplitByCost, ServesTenThousandParts) {
  constexpr int parts = 10'000;
  for (const Index items : {1280, 10'000, 16'000, 200'000}) {
    std::vector<double> costs(items);
    for (Index i = 0; i < items; ++i) costs[i] = 0.1 * static_cast<double>(items - i);
    EXPECT_LE(checked_bottleneck(costs, parts), cost_of(costs, {0, items}) / parts + costs[0]);
  }
}

TEST(SplitByCost, RefusesNonsense) {
  using Costs = std::vector<double>;
  EXPECT_THROW(split_by_cost(Costs{1}, 0), Error);
  EXPECT_THROW(split_by_cost(Costs{1, -1}, 2), Error);
  EXPECT_THROW(split_by_cost(Costs{std::numeric_limits<double>::quiet_NaN()}, 2), Error);
}

}  // namespace
}  // namespace sagitta
