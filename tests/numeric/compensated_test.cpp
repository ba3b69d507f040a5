#include "cli/measure/compensated.hpp"

#include <gtest/gtest.h>

#include "numeric/reference.hpp"

namespace sagitta::reference {
namespace {

/// Its argument, which the compiler cannot fold.
double opaque(double value) {
  const volatile double copy = value;
  return copy;
}

// These fail if the compiler's flags allow fast math, contraction, or flushing to zero.
TEST(Arithmetic, RoundsWhereItIsWritten) {
  const double one = opaque(1);
  const double small = opaque(0x1p-40);
  EXPECT_EQ((one + small) * (one - small) - one, 0);
  EXPECT_EQ((one + small * small) - one, 0);
  EXPECT_EQ(opaque(49) / 49, 1);
}

TEST(Arithmetic, KeepsSubnormalsAndNans) {
  EXPECT_EQ(opaque(opaque(0x1p-1022) / 4) * 4, 0x1p-1022);
  EXPECT_TRUE(std::isnan(opaque(NAN)));
}

double distance(Long got, Long expected) { return abs(got / expected - 1).rounded(); }

TEST(Compensated, KeepsWhatADoubleRoundsAway) {
  const Long tiny = (Long(1) + 0x1p-70) - 1;
  EXPECT_EQ(tiny.rounded(), 0x1p-70);
  EXPECT_EQ((tiny * tiny).rounded(), 0x1p-140);
  EXPECT_EQ((1 / tiny).rounded(), 0x1p70);
  EXPECT_EQ(sqrt(tiny).rounded(), 0x1p-35);
  EXPECT_EQ(abs(-tiny).rounded(), 0x1p-70);
  EXPECT_LT(1 - tiny, 1);
  EXPECT_NE(1 + tiny, 1);
  EXPECT_FALSE(Long(NAN) <= 1 || Long(NAN) >= 1);
  EXPECT_EQ(remainder(Long(1e15 + 0.125) + tiny, 360) + 79.875, tiny);
}

TEST(Compensated, AgreesWithDoubleDouble) {
  Random random(2);
  for (int i = 0; i < 1000; ++i) {
    const DoubleDouble a = kPi * (2 + random.real());
    const DoubleDouble b = kLog2 * (2 + random.real());
    ASSERT_LE(distance(widen(a) * widen(b), widen(a * b)), 1e-23);
    ASSERT_LE(distance(widen(a) / widen(b), widen(a / b)), 1e-23);
    ASSERT_LE(distance(pow(widen(a), 5), widen(a * a * a * a * a)), 1e-22);
    ASSERT_LE(distance(exp(widen(a)), widen(exp(a))), 1e-22);
    ASSERT_LE(abs(log_gamma(widen(a)) - widen(log_gamma(a))), 1e-20);
    ASSERT_LE(abs(cis(widen(-a)) - LongComplex(widen(cos(a)), widen(-sin(a)))), 1e-22);
  }
}

// The values are mpmath's.
TEST(Compensated, GivesKnownValues) {
  EXPECT_LE(distance(sqrt(Long(2)), {1.4142135623730951, -9.667293313452913e-17}), 1e-23);
  EXPECT_LE(distance(exp(Long(-600)), {2.6503965530043108e-261, 6.377342817491395e-278}), 1e-22);
  EXPECT_LE(distance(log(Long(1e-200)), {-460.51701859880916, 2.2080942657241066e-14}), 1e-22);
  EXPECT_LE(distance(log_gamma(Long(1e6)), {12815504.569147611, 6.230802661575757e-10}), 1e-22);
  EXPECT_LE(distance(cos(Long(1e5)), {-0.9993608074382124, -2.3447088905187402e-17}), 1e-22);
  EXPECT_LE(distance(asin(Long(0.3)), {0.3046926540153975, -2.7469740051157017e-17}), 1e-22);
  EXPECT_LE(distance(acos(Long(-0.5)), 2 * kLongPi / 3), 1e-22);
  EXPECT_EQ(exp(Long(-1e9)), 0);
}

}  // namespace
}  // namespace sagitta::reference
