#include "cli/measure/compensated.hpp"

#include <array>
#include <ostream>

namespace sagitta::cli::reference {
namespace {

/// For |x| up to pi / 4, the Taylor series' next term is below 1e-26.
constexpr int kTaylorTerms = 24;
constexpr auto kInverseFactorials = [] {
  std::array<Compensated, kTaylorTerms> values{1};
  for (int n = 1; n < kTaylorTerms; ++n) values[n] = values[n - 1] / n;
  return values;
}();

/// The sums of square^k / (2k)! and of square^k / (2k+1)!.
std::array<Compensated, 2> even_and_odd_series(Compensated square) {
  std::array<Compensated, 2> sums;
  for (int n = kTaylorTerms - 1; n >= 0; --n)
    sums[n % 2] = sums[n % 2] * square + kInverseFactorials[n];
  return sums;
}

/// a - count unit., with an exact product, since the difference can be far smaller than `a`.
Compensated reduced(Compensated a, double count, Compensated unit) {
  const double leading = unit.rounded();
  const double product = count * leading;
  const Compensated rest =
      a - Compensated(product, std::fma(count, leading, -product)) - count * (unit - leading);
  return rest.rounded() + Compensated((rest - rest.rounded()).rounded());
}

}  // namespace

Compensated pow(Compensated a, std::int64_t power) {
  Compensated result = 1;
  for (; power > 0; power /= 2) {
    if (power % 2 == 1) result *= a;
    if (power > 1) a *= a;
  }
  return result;
}

Compensated remainder(Compensated a, double b) {
  return std::remainder(a.rounded(), b) + (a - a.rounded());
}

Compensated exp(Compensated a) {
  if (a < -750) return 0;
  if (a > 750) return HUGE_VAL;
  const double doublings = std::round(a.rounded() / kLogTwo.rounded());
  const Compensated x = reduced(a, doublings, kLogTwo);
  const auto [even, odd] = even_and_odd_series(x * x);
  return ldexp(even + x * odd, static_cast<int>(doublings));
}

// One step of Newton's method doubles the digits of the double's own function.
Compensated log(Compensated a) {
  int bits = 0;
  const double guess = std::log(std::frexp(a.rounded(), &bits));
  return bits * kLogTwo + guess + (ldexp(a, -bits) * exp(-guess) - 1);
}

// Binet's continued fraction for what Stirling's formula leaves, from where five terms give 1e-23.
Compensated log_gamma(Compensated a) {
  Compensated product = 1;
  for (; a < 64; a += 1) product *= a;
  Compensated rest;
  for (const auto& [above, below] :
       {std::array{22999, 22737}, {195, 371}, {53, 210}, {1, 30}, {1, 12}})
    rest = above / (below * (a + rest));
  return (a - 0.5) * log(a) - a + log(2 * kHalfTurn) / 2 + rest - log(product);
}

CompensatedComplex cis(Compensated angle) {
  const double quarters = std::round(2 * angle.rounded() / kHalfTurn.rounded());
  const Compensated x = reduced(angle, quarters, ldexp(kHalfTurn, -1));
  const auto [even, odd] = even_and_odd_series(-x * x);
  CompensatedComplex z(even, x * odd);
  for (auto turns = std::llround(quarters) & 3; turns > 0; --turns) z = {-z.imag(), z.real()};
  return z;
}

Compensated sin(Compensated a) { return cis(a).imag(); }
Compensated cos(Compensated a) { return cis(a).real(); }

Compensated atan2(Compensated y, Compensated x) {
  const double guess = std::atan2(y.rounded(), x.rounded());
  const CompensatedComplex rest = CompensatedComplex(x, y) * cis(-guess);
  return rest.real() == 0 ? guess : guess + rest.imag() / rest.real();
}

Compensated asin(Compensated a) { return atan2(a, sqrt((1 - a) * (1 + a))); }
Compensated acos(Compensated a) { return atan2(sqrt((1 - a) * (1 + a)), a); }

std::ostream& operator<<(std::ostream& stream, Compensated a) { return stream << a.rounded(); }
std::ostream& operator<<(std::ostream& stream, CompensatedComplex z) {
  return stream << z.rounded();
}

}  // namespace sagitta::cli::reference
