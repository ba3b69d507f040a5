#include "comparison.hpp"

#include <gmock/gmock.h>

namespace sagitta {
namespace {

auto has_no_measure() { return testing::FieldsAre(HUGE_VAL, HUGE_VAL, HUGE_VAL); }

TEST(Comparison, MeasuresInBothNorms) {
  const std::vector<double> expected{-8, 4, 0, 4, 4, 12};
  const std::vector<float> got{-8, 7, -4, 4, 4, 12};
  EXPECT_EQ(largest_difference(got, expected), 4);
  EXPECT_EQ(relative_difference(got, expected), 1.0 / 3);
  EXPECT_EQ(relative_error(got, expected), 5.0 / 16);
  EXPECT_EQ(largest_magnitude(std::vector<std::complex<double>>{{1, 0}, {-3, 4}}), 5);
  EXPECT_THAT(difference_of(expected, expected), testing::FieldsAre(0, 0, 0));
  EXPECT_THAT(difference_of(std::vector{3, 4}, std::vector{0, 0}), testing::FieldsAre(4, 4, 5));
}

TEST(Comparison, FailsOnANumberThatIsNotFiniteWhereverItLies) {
  const std::vector<std::complex<double>> good{1, 2, 3};
  for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
    for (int place = 0; place < 6; ++place) {
      std::vector<std::complex<double>> spoilt = good;
      place % 2 == 0 ? spoilt[place / 2].real(bad) : spoilt[place / 2].imag(bad);
      EXPECT_THAT(difference_of(spoilt, good), has_no_measure());
      EXPECT_THAT(difference_of(good, spoilt), has_no_measure());
      EXPECT_THAT(difference_of(spoilt, spoilt), has_no_measure());
      EXPECT_EQ(largest_magnitude(spoilt), HUGE_VAL);
    }
  }
}

TEST(Comparison, FailsOnEmptyOrUnequalArrays) {
  EXPECT_THAT(difference_of(std::vector<double>(), std::vector<double>()), has_no_measure());
  EXPECT_THAT(difference_of(std::vector{1.0}, std::vector{1.0, 0.0}), has_no_measure());
}

}  // namespace
}  // namespace sagitta
