#include "numeric/double_double.hpp"

#include <gtest/gtest.h>

#include "numeric/point.hpp"
#include "numeric/reference.hpp"

namespace sagitta::reference {
namespace {

constexpr double kUnit = 0x1p-104;

double units(DoubleDouble got, DoubleDouble expected) {
  return std::abs(((got - expected) / expected).hi) / kUnit;
}

TEST(DoubleDouble, KeepsWhatADoubleRoundsAway) {
  EXPECT_EQ(exact_sum(0x1p-80, 1), DoubleDouble(1, 0x1p-80));
  EXPECT_EQ(DoubleDouble(1, 0x1p-60) - DoubleDouble(1, -0x1p-150), DoubleDouble(0x1p-60, 0x1p-150));
  EXPECT_EQ(DoubleDouble(1 + 0x1p-40) * (1 - 0x1p-40), DoubleDouble(1, -0x1p-80));
  EXPECT_LT(DoubleDouble(1, -0x1p-80), DoubleDouble(1));
  EXPECT_EQ(abs(DoubleDouble(-1, 0x1p-80)), DoubleDouble(1, -0x1p-80));
  EXPECT_EQ(sqrt(DoubleDouble(0)), DoubleDouble(0));
  EXPECT_EQ(gap({kPi, 1e-40}, kPi), 1e-40);
}

TEST(DoubleDouble, GivesKnownConstants) {
  const DoubleDouble one = 1;
  EXPECT_LE(units(one / 3, {0x1.5555555555555p-2, 0x1.5555555555555p-56}), 0.25);
  EXPECT_LE(units(sqrt(2 * one), {1.4142135623730951, -9.667293313452913e-17}), 0.5);
  EXPECT_LE(units(exp(one), {2.718281828459045, 1.4456468917292502e-16}), 0.25);
  EXPECT_LE(units(log(10 * one), {2.302585092994046, -2.1707562233822494e-16}), 0.25);
  EXPECT_LE(units(sin(kPi / 6), 0.5), 0.25);
  EXPECT_LE(units(cos(kPi / 5), (1 + sqrt(5 * one)) / 4), 0.25);
}

TEST(DoubleDouble, SatisfiesIdentities) {
  Random random(1);
  for (int i = 0; i < 1000; ++i) {
    const DoubleDouble a = kPi * (2 * random.real());
    const DoubleDouble b = kPi * random.real();
    ASSERT_LE(units(a / b * b, a), 3);
    ASSERT_LE(units(sqrt(a * a), abs(a)), 1.2);
    // An argument up to 10 is itself uncertain by several units.
    ASSERT_LE(units(exp(a) * exp(b), exp(a + b)), 5);
    ASSERT_LE(abs(log(exp(a)) - a).hi, 1.5 * kUnit);
    ASSERT_LE(abs(sin(a) * cos(b) + cos(a) * sin(b) - sin(a + b)).hi, 3.5 * kUnit);
    ASSERT_LE(abs(widen(sin(a)) - sin(widen(a))), 1e-22);
  }
}

}  // namespace
}  // namespace sagitta::reference
