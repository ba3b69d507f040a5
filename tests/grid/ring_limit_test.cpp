#include "sagitta/grid.hpp"

#include <gmock/gmock.h>

namespace sagitta {
namespace {

using testing::ElementsAre;

/// Seven rings, on which cos^2(latitude) is 0, 1/4, 3/4, 1, 3/4, 1/4, 0.
Grid seven_rings(std::vector<Index> points) {
  return {Grid::Latitudes::with_poles, std::move(points)};
}

TEST(IfsRingLimit, FullGridsKeepAllBelowNyquist) {
  EXPECT_THAT(ifs_highest_orders(Grid::parse("gauss:3x8"), 9), ElementsAre(3, 3, 3));
  EXPECT_THAT(ifs_highest_orders(Grid::parse("gauss:6x3"), 1), ElementsAre(1, 1, 1, 1, 1, 1));
}

TEST(IfsRingLimit, LinearGridsFollowEachRing) {
  EXPECT_THAT(ifs_highest_orders(seven_rings({1, 10, 7, 40, 8, 9, 4}), 6),
              ElementsAre(0, 4, 3, 6, 3, 4, 1));
}

TEST(IfsRingLimit, QuadraticGridsNeverDecreaseTowardsTheEquator) {
  // k = 0
  EXPECT_THAT(ifs_highest_orders(seven_rings({1, 10, 7, 40, 8, 5, 4}), 5),
              ElementsAre(0, 4, 4, 5, 3, 2, 1));
  // k = 1: 4/2, 4/2.25, 8/2.75, 9/3, 8/2.75, 2/2.25, 1/2
  EXPECT_THAT(ifs_highest_orders(seven_rings({5, 5, 9, 10, 9, 3, 2}), 3),
              ElementsAre(2, 2, 2, 3, 2, 0, 0));
}

TEST(IfsRingLimit, CubicGridsKeepOneOrderFewer) {
  // 0/2, 5/2.25, 8/2.75, 30/3, 9/2.75, 4/2.25, 1/2
  EXPECT_THAT(ifs_highest_orders(seven_rings({1, 6, 9, 31, 10, 5, 2}), 2),
              ElementsAre(0, 1, 1, 2, 2, 0, 0));
}

}  // namespace
}  // namespace sagitta
