#include "numeric/gauss_legendre.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace sagitta {
namespace {

/// Zero k from the pole, by Newton's method in the angle on the three-term recurrence.
GaussNode by_recurrence(Index n, Index k) {
  GaussNode node{kPi * (4 * k + 3) / (4 * n + 2), 0};
  for (int iteration = 0; iteration < 7; ++iteration) {
    const DoubleDouble x = cos(node.angle);
    DoubleDouble previous = 0;
    DoubleDouble value = 1;
    for (Index j = 1; j <= n; ++j) {
      const DoubleDouble next = ((2 * j - 1) * x * value - (j - 1) * previous) / j;
      previous = value;
      value = next;
    }
    const DoubleDouble slope = n * (x * value - previous) / sin(node.angle);
    node = {node.angle - value / slope, 2 / (slope * slope)};
  }
  return node;
}

void expect_node(Index n, Index k, const GaussNode& node) {
  const GaussNode expected = by_recurrence(n, k);
  EXPECT_LT(abs(node.angle - expected.angle).hi, 2e-29) << "n " << n << ", k " << k;
  EXPECT_LT(abs(node.weight / expected.weight - 1).hi, 2.5e-25) << "n " << n << ", k " << k;
}

TEST(GaussLegendre, SmallRulesMatchTheRecurrence) {
  for (Index n = 1; n <= 72; ++n) {
    const auto nodes = gauss_legendre(n);
    ASSERT_EQ(std::ssize(nodes), (n + 1) / 2);
    for (Index k = 0; k < std::ssize(nodes); ++k) expect_node(n, k, nodes[k]);
  }
}

TEST(GaussLegendre, LargeRulesMatchTheRecurrence) {
  for (const Index n : {2560, 4097, 16384}) {
    const auto nodes = gauss_legendre(n);
    for (const Index k : {Index{0}, Index{1}, n / 5, (n - 1) / 2}) expect_node(n, k, nodes[k]);
  }
}

TEST(GaussLegendre, IntegratesEvenPowersBelowTwiceItsSize) {
  for (const Index n : {1, 2, 3, 10, 33, 200}) {
    std::vector<DoubleDouble> moments(n);
    for (const GaussNode& node : gauss_legendre(n)) {
      const DoubleDouble x = cos(node.angle);
      DoubleDouble term = node.weight * (node.angle == kPi / 2 ? 1 : 2);
      for (DoubleDouble& moment : moments) {
        moment += term;
        term *= x * x;
      }
    }
    for (Index j = 0; j < n; ++j) {
      EXPECT_LT(abs(moments[j] * (2 * j + 1) - 2).hi, 9e-29) << "n " << n << ", power " << 2 * j;
    }
  }
}

}  // namespace
}  // namespace sagitta
