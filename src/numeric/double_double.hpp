#pragma once

#include <cmath>
#include <compare>

#include "sagitta/types.hpp"

namespace sagitta {

/// The unevaluated sum hi + lo: about 32 digits, with the same results on every processor.
/// The error terms below vanish under -ffast-math, and change under contraction to FMAs.
struct DoubleDouble {
  double hi = 0;
  double lo = 0;

  constexpr DoubleDouble() = default;
  constexpr DoubleDouble(double value) : hi(value) {}
  constexpr DoubleDouble(double high, double low) : hi(high), lo(low) {}
  constexpr DoubleDouble(int value) : hi(value) {}
  constexpr DoubleDouble(Index value) : hi(static_cast<double>(value)) {}

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the defaulted comparison
  friend constexpr auto operator<=>(const DoubleDouble&, const DoubleDouble&) = default;
};

inline constexpr DoubleDouble kPi{3.141592653589793, 1.2246467991473532e-16};
inline constexpr DoubleDouble kLog2{0.6931471805599453, 2.3190468138462996e-17};

inline DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

/// exact_sum for |a| >= |b|.
inline DoubleDouble renormalized(double a, double b) {
  const double sum = a + b;
  return {sum, b - (sum - a)};
}

inline DoubleDouble operator-(DoubleDouble a) { return {-a.hi, -a.lo}; }

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble high = exact_sum(a.hi, b.hi);
  const DoubleDouble low = exact_sum(a.lo, b.lo);
  const DoubleDouble sum = renormalized(high.hi, high.lo + low.hi);
  return renormalized(sum.hi, sum.lo + low.lo);
}

inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const double product = a.hi * b.hi;
  return renormalized(product, std::fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi));
}

inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double quotient = a.hi / b.hi;
  const double rest = std::fma(-quotient, b.hi, a.hi) + (a.lo - quotient * b.lo);
  return renormalized(quotient, rest / b.hi);
}

inline DoubleDouble& operator+=(DoubleDouble& a, DoubleDouble b) { return a = a + b; }
inline DoubleDouble& operator-=(DoubleDouble& a, DoubleDouble b) { return a = a - b; }
inline DoubleDouble& operator*=(DoubleDouble& a, DoubleDouble b) { return a = a * b; }
inline DoubleDouble& operator/=(DoubleDouble& a, DoubleDouble b) { return a = a / b; }

inline DoubleDouble abs(DoubleDouble a) { return a.hi < 0 ? -a : a; }

inline DoubleDouble sqrt(DoubleDouble a) {
  if (a.hi == 0) return a;
  const double root = std::sqrt(a.hi);
  return renormalized(root, (std::fma(-root, root, a.hi) + a.lo) / (2 * root));
}

DoubleDouble exp(DoubleDouble a);
DoubleDouble log(DoubleDouble a);
/// For a > 0, to about 1e-27.
DoubleDouble log_gamma(DoubleDouble a);
/// For arguments of a few turns: the reduction loses a bit for each doubling of |a|.
DoubleDouble sin(DoubleDouble a);
DoubleDouble cos(DoubleDouble a);

}  // namespace sagitta
