#include "numeric/double_double.hpp"

#include <array>

namespace sagitta {
namespace {

constexpr DoubleDouble kLog2{0.6931471805599453, 2.3190468138462996e-17};

const std::array<DoubleDouble, 30>& inverse_factorials() {
  static const auto table = [] {
    std::array<DoubleDouble, 30> values{1.0};
    for (int n = 1; n < std::ssize(values); ++n) values[n] = values[n - 1] / n;
    return values;
  }();
  return table;
}

/// The sum of x^i / (first + step i)! for i < terms.
DoubleDouble taylor(DoubleDouble x, int first, int step, int terms) {
  const auto& coefficients = inverse_factorials();
  DoubleDouble sum;
  for (int i = terms - 1; i >= 0; --i) sum = sum * x + coefficients[first + step * i];
  return sum;
}

/// sin(a + quarters pi / 2).
DoubleDouble shifted_sine(DoubleDouble a, Index quarters) {
  const double turns = std::nearbyint(2 * a.hi / kPi.hi);
  const DoubleDouble x = a - kPi * (turns / 2);
  const Index quadrant = (static_cast<Index>(turns) + quarters) & 3;
  const DoubleDouble value =
      quadrant % 2 == 0 ? x * taylor(-x * x, 1, 2, 14) : taylor(-x * x, 0, 2, 15);
  return quadrant < 2 ? value : -value;
}

}  // namespace

DoubleDouble exp(DoubleDouble a) {
  constexpr int halvings = 5;
  const double power = std::nearbyint(a.hi / kLog2.hi);
  const DoubleDouble x = (a - kLog2 * power) * (1.0 / (1 << halvings));
  DoubleDouble less_one = x * taylor(x, 1, 1, 12);
  for (int i = 0; i < halvings; ++i) less_one *= less_one + 2;
  return (less_one + 1) * std::ldexp(1.0, static_cast<int>(power));
}

DoubleDouble log(DoubleDouble a) {
  const double guess = std::log(a.hi);
  const DoubleDouble excess = a * exp(DoubleDouble(-guess)) - 1;
  return excess - excess.hi * excess.hi / 2 + guess;
}

DoubleDouble sin(DoubleDouble a) { return shifted_sine(a, 0); }
DoubleDouble cos(DoubleDouble a) { return shifted_sine(a, 1); }

}  // namespace sagitta
