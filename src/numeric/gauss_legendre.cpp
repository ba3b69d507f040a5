#include "numeric/gauss_legendre.hpp"

#include <array>
#include <cmath>

namespace sagitta {
namespace {

/// A multiple y of P_n, and dy/dx, at x = 1 - gap. The gap keeps its digits near the pole.
struct Point {
  DoubleDouble gap;
  DoubleDouble value;
  DoubleDouble slope;

  DoubleDouble sine_squared() const { return gap * (2 - gap); }
};

/// From one zero to the next the terms fall like pi^k / k!, which is 1e-33 at k = 45.
using Series = std::array<DoubleDouble, 45>;

/// The c(k) in y(x + step u) = sum_k c(k) u^k. Legendre's equation gives
///   (1 - x^2) (k+1) (k+2) c(k+2) = 2 x step (k+1)^2 c(k+1) - step^2 (n-k) (n+k+1) c(k).
Series taylor_series(Index n, const Point& at, DoubleDouble step) {
  const DoubleDouble drift = 2 * (1 - at.gap) * step / at.sine_squared();
  const DoubleDouble spring = step * step / at.sine_squared();
  Series c{at.value, at.slope * step};
  for (Index k = 0; k + 2 < std::ssize(c); ++k) {
    c[k + 2] = (drift * ((k + 1) * (k + 1)) * c[k + 1] - spring * ((n - k) * (n + k + 1)) * c[k]) /
               ((k + 1) * (k + 2));
  }
  return c;
}

/// The gap of zero k = 0, 1, ... from the pole, by Tricomi's asymptotic formula.
double estimated_gap(Index n, Index k) {
  const double frequency = static_cast<double>(n) + 0.5;
  const double phase = (static_cast<double>(k) + 0.75) * kPi.hi / frequency;
  const double half_sine =
      std::sin((phase + 1 / (8 * frequency * frequency * std::tan(phase))) / 2);
  return 2 * half_sine * half_sine;
}

/// The zero near `gap`, by Newton's method on the series about `from`.
Point next_zero(Index n, const Point& from, double gap) {
  constexpr int most_iterations = 8;
  const DoubleDouble step = from.gap - gap;
  const Series c = taylor_series(n, from, step);
  DoubleDouble u = 1;
  DoubleDouble slope;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    DoubleDouble value;
    slope = 0;
    for (Index k = std::ssize(c) - 1; k >= 0; --k) {
      slope = slope * u + value;
      value = value * u + c[k];
    }
    const DoubleDouble correction = value / slope;
    u -= correction;
    if (std::abs(correction.hi) < 1e-28) break;
  }
  return {from.gap - step * u, 0, slope / step};
}

/// Solves 1 - cos(angle) = gap, by one Newton step from the double answer.
DoubleDouble angle_of(DoubleDouble gap) {
  if (gap == DoubleDouble(1)) return kPi / 2;
  const DoubleDouble half_sine = sqrt(gap / 2);
  const double half = std::asin(half_sine.hi);
  return 2 * (half + (half_sine - sin(DoubleDouble(half))) / std::cos(half));
}

}  // namespace

// The march starts at the equator, where parity gives y and dy/dx. Towards the pole every step is
// shorter than the distance to it, so rounding errors, which are singular there, do not grow.
std::vector<GaussNode> gauss_legendre(Index n) {
  std::vector<GaussNode> nodes((n + 1) / 2);
  Point point = n % 2 == 0 ? Point{1, 1, 0} : Point{1, 0, 1};
  DoubleDouble total;
  for (Index k = std::ssize(nodes) - 1; k >= 0; --k) {
    const bool on_equator = 2 * k + 1 == n;
    if (!on_equator) point = next_zero(n, point, estimated_gap(n, k));
    nodes[k] = {angle_of(point.gap), 1 / (point.sine_squared() * point.slope * point.slope)};
    total += nodes[k].weight * (on_equator ? 1 : 2);
  }
  for (GaussNode& node : nodes) node.weight *= 2 / total;
  return nodes;
}

}  // namespace sagitta
