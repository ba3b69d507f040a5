#include "sphere/meridian/sinh_window.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "support/range.hpp"

namespace sagitta {

SinhWindow::SinhWindow(Index width)
    : width_(width),
      shape_(0.75 * kPi.hi * width),
      scale_(std::ldexp(2.0, -static_cast<int>(shape_ / kLog2.hi))) {}

SinhWindow SinhWindow::within(double tolerance, Index widest) {
  Index width = 2;
  while (width < widest && SinhWindow(width).error() > tolerance) ++width;
  return SinhWindow(width);
}

// The spectrum at the band's edge, over that of its first alias. The factor is from 3.7 to 4.2 in
// one dimension, and up to 9 at the worst point.
double SinhWindow::error() const {
  return 10 * std::sqrt(width_) * std::exp(-kPi.hi * width_ / std::numbers::sqrt2);
}

DoubleDouble SinhWindow::at(DoubleDouble distance) const {
  const DoubleDouble u = distance / (0.5 * width_);
  const DoubleDouble square = 1 - u * u;
  if (square.hi <= 0) return 0;
  const DoubleDouble root = sqrt(square);
  const DoubleDouble growth = exp(root * shape_);
  return (growth - 1 / growth) / (2 * root) * scale_;
}

// The Fourier transform in u is pi I0(sqrt(shape^2 - omega^2)).
DoubleDouble SinhWindow::gain(DoubleDouble angle) const {
  const DoubleDouble omega = angle * (0.5 * width_);
  const DoubleDouble quarter = (shape_ - omega) * (shape_ + omega) * 0.25;
  DoubleDouble sum = 1;
  for (int k = 64; k > 0; --k) sum = 1 + sum * quarter / (k * k);
  return kPi * sum * (0.5 * width_ * scale_);
}

// Each piece's Chebyshev series, as far as it matters beside the window's own error.
std::vector<std::vector<double>> SinhWindow::polynomials() const {
  constexpr Index nodes = 20;
  using Terms = std::array<DoubleDouble, nodes>;
  std::array<DoubleDouble, 4 * nodes> cosines;
  for (Index j = 0; j < ssize(cosines); ++j) cosines[j] = cos(kPi * j / (2 * nodes));
  std::array<Terms, nodes> chebyshev{Terms{1}, Terms{0, 1}};  // by power
  for (Index n = 2; n < nodes; ++n) {
    for (Index p = 0; p <= n; ++p) {
      chebyshev[n][p] = (p > 0 ? 2 * chebyshev[n - 1][p - 1] : 0) - chebyshev[n - 2][p];
    }
  }

  const double negligible = 0.02 * error() * gain(kPi / 2).hi;
  std::vector<Terms> series(width_);
  Index degree = 1;
  for (Index k = 0; k < width_; ++k) {
    for (Index j = 0; j < nodes; ++j) {
      const DoubleDouble weight = at((cosines[2 * j + 1] + (width_ - 1)) / 2 - k) / nodes;
      for (Index n = 0; n < nodes; ++n) {
        series[k][n] += weight * cosines[n * (2 * j + 1) % (4 * nodes)] * (n == 0 ? 1 : 2);
      }
    }
    for (Index n = degree; n < nodes; ++n) {
      if (std::abs(series[k][n].hi) > negligible) degree = n | 1;
    }
  }

  std::vector<std::vector<double>> rows(degree + 1);
  for (Index p = 0; p <= degree; ++p) {
    for (const Terms& piece : series) {
      DoubleDouble sum;
      for (Index n = p; n <= degree; ++n) sum += piece[n] * chebyshev[n][p];
      rows[degree - p].push_back(sum.hi);
    }
  }
  return rows;
}

}  // namespace sagitta
