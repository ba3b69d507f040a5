#include "numeric/double_double.hpp"

#include <array>

namespace sagitta {
namespace {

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

// Stirling's series, whose coefficients are B(2k) / (2k (2k-1)), from where it is good enough.
DoubleDouble log_gamma(DoubleDouble a) {
  constexpr std::array<std::pair<int, int>, 7> fractions{
      {{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}, {1, 156}}};
  DoubleDouble skipped = 1;
  for (; a < 50; a += 1) skipped *= a;
  DoubleDouble sum = (a - 0.5) * log(a) - a + log(2 * kPi) / 2 - log(skipped);
  DoubleDouble power = a;
  for (const auto& [above, below] : fractions) {
    sum += above / (power * below);
    power *= a * a;
  }
  return sum;
}

DoubleDouble sin(DoubleDouble a) { return shifted_sine(a, 0); }
DoubleDouble cos(DoubleDouble a) { return shifted_sine(a, 1); }

}  // namespace sagitta
