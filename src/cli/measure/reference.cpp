#include "cli/measure/reference.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sagitta::cli::reference {
namespace {

constexpr Real kPi = std::numbers::pi_v<Real>;

/// Newton's method for a root of the Legendre polynomial, from Tricomi's estimate.
Latitude gaussian_latitude(Index rings, Index ring) {
  const Real nu = rings + 0.5L;
  Real colatitude = (ring + 0.75L) * kPi / nu;
  colatitude += 1 / (8 * nu * nu * std::tan(colatitude));
  Real slope = 0;
  for (bool converged = false, done = false; !done;) {
    // P(n) and P(n) - P(n-1) in terms of 1 - x, which keeps its digits near the pole.
    const Real drop = 2 * std::pow(std::sin(colatitude / 2), 2);
    Real p = 1;
    Real difference = 0;
    for (Index n = 0; n < rings; ++n) {
      difference = (n * difference - (2 * n + 1) * drop * p) * (1 / static_cast<Real>(n + 1));
      p += difference;
    }
    slope = rings * (difference - drop * p) / std::sin(colatitude);
    colatitude -= p / slope;
    done = converged;
    converged = std::abs(p / slope) * nu < 1e-9L;
  }
  return {std::cos(colatitude), std::sin(colatitude), 1 / (slope * slope)};
}

/// 1 - |sin(latitude)|, without cancellation near a pole.
Real one_minus_sine(const Latitude& latitude) {
  return latitude.cosine * latitude.cosine / (1 + std::abs(latitude.sine));
}

/// (-1)^k in the south, and 1 in the north.
int parity(const Latitude& latitude, Index k) { return latitude.sine < 0 && k % 2 == 1 ? -1 : 1; }

Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

Latitude at_colatitude(Real colatitude) { return {std::cos(colatitude), std::sin(colatitude)}; }

/// From each kind's definition, and not from its GridKind, whose nodes are under test.
Latitude northern_latitude(Grid::Latitudes kind, Index rings, Index ring) {
  switch (kind) {
    case Grid::Latitudes::gaussian:
      return gaussian_latitude(rings, ring);
    case Grid::Latitudes::centred:
      return at_colatitude(kPi * (ring + 0.5L) / rings);
    case Grid::Latitudes::with_poles:
      return at_colatitude(kPi * ring / (rings - 1));
    case Grid::Latitudes::healpix:
    case Grid::Latitudes::given:
      break;
  }
  throw Error("there is no reference for this kind of grid");
}

}  // namespace

Latitude latitude_of(const Grid& grid, Index ring) {
  const Index from_pole = std::min(ring, grid.rings() - 1 - ring);
  Latitude latitude = northern_latitude(grid.latitude_kind(), grid.rings(), from_pole);
  if (ring != from_pole) latitude.sine = -latitude.sine;
  return latitude;
}

Legendre::Legendre(Index order, Index truncation) : order_(order) {
  for (Index k = 1; k <= order; ++k) leading_ *= static_cast<Real>(2 * k + 1) / (2 * k);
  leading_ = std::sqrt(leading_);
  for (Index n = order; n <= truncation; ++n) {
    const Real next = n + 1;
    const Real inverse_e = std::sqrt((4 * next * next - 1) / (next * next - order * order));
    steps_.push_back({.inverse_e = inverse_e,
                      .carry = inverse_e * (n - order) / (2 * n + 1),
                      .ratio = inverse_e * (next + order) / (2 * n + 1),
                      .inverse_norm = n == 0 ? 0 : 1 / std::sqrt(n * next)});
  }
}

// The usual recurrence in x = sin(latitude) loses digits as 1 / cos(latitude), and up to T^2
// roundings on a pole. This one is in 1 - x and the differences D(n) = P(n) - r(n-1) P(n-1), where
// r(n) is the limit of P(n+1) / P(n) on the north pole (Reinsch's modification):
//
//   e(n+1) D(n+1) = (n-m) / (2n+1) D(n) - (1-x) P(n),     e(n+1) r(n) = (n+1+m) / (2n+1).
template <class Visit>
void Legendre::recur(const Latitude& latitude, Index cosines, const Visit& visit) const {
  // cos^m can underflow even here, so values are held as p tiny^depth, and count only at depth 0.
  constexpr Real tiny = 0x1p-500L;
  Real p = leading_;
  Index depth = 0;
  for (Index k = 0; k < cosines && p != 0; ++k) {
    p *= latitude.cosine;
    if (p < tiny) {
      p /= tiny;
      ++depth;
    }
  }
  const Real drop = one_minus_sine(latitude);
  Real difference = 0;
  for (Index k = 0; k < ssize(steps_); ++k) {
    if (depth > 0 && std::abs(p) > 1) {
      p *= tiny;
      difference *= tiny;
      --depth;
    }
    if (depth == 0) visit(k, p, difference);
    difference = steps_[k].carry * difference - steps_[k].inverse_e * drop * p;
    p = steps_[k].ratio * p + difference;
  }
}

std::vector<Real> Legendre::at(const Latitude& latitude) const {
  std::vector<Real> values(steps_.size());
  recur(latitude, order_, [&](Index k, Real p, Real) { values[k] = parity(latitude, k) * p; });
  return values;
}

// cos(latitude) dP(n)/dlatitude = (n (1-x) - m) P(n) - (n-m) D(n). For m > 0 the recurrence starts
// with one cosine less, so nothing is divided by it. Order 0 has no slope on a pole.
Legendre::Gradients Legendre::gradients_at(const Latitude& latitude) const {
  Gradients gradients{std::vector<Real>(steps_.size()), std::vector<Real>(steps_.size())};
  if (order_ == 0 && latitude.cosine == 0) return gradients;
  const Real secant = order_ == 0 ? 1 / latitude.cosine : 1;
  const Real drop = one_minus_sine(latitude);
  recur(latitude, std::max<Index>(order_ - 1, 0), [&](Index k, Real p, Real difference) {
    const Real factor = secant * steps_[k].inverse_norm;
    gradients.east[k] = parity(latitude, k) * factor * order_ * p;
    gradients.north[k] =
        parity(latitude, k + 1) * factor * (((order_ + k) * drop - order_) * p - k * difference);
  });
  return gradients;
}

Harmonics::Harmonics(FieldType type, const Legendre& legendre, const Latitude& latitude)
    : type_(type) {
  if (type == FieldType::scalar) values_ = legendre.at(latitude);
  if (type == FieldType::wind) gradients_ = legendre.gradients_at(latitude);
}

Components Harmonics::sum(std::span<const Components> coefficients) const {
  Components total{};
  for (Index k = 0; k < std::ssize(coefficients); ++k) {
    const auto& [first, second] = coefficients[k];
    if (type_ == FieldType::scalar) {
      total[0] += first * values_[k];
    } else {
      total[0] += first * gradients_.north[k] - times_i(second) * gradients_.east[k];
      total[1] -= second * gradients_.north[k] + times_i(first) * gradients_.east[k];
    }
  }
  return total;
}

void Harmonics::project(const Components& amplitudes, Real weight,
                        std::span<Components> coefficients) const {
  const Complex first = weight * amplitudes[0];
  const Complex second = weight * amplitudes[1];
  for (Index k = 0; k < std::ssize(coefficients); ++k) {
    if (type_ == FieldType::scalar) {
      coefficients[k][0] += first * values_[k];
    } else {
      coefficients[k][0] += first * gradients_.north[k] + times_i(second) * gradients_.east[k];
      coefficients[k][1] += times_i(first) * gradients_.east[k] - second * gradients_.north[k];
    }
  }
}

std::vector<Real> ring_values(std::span<const Mode> modes, Index points) {
  // exp(2 pi i k / points) as a product from two short lists, as sines are slow.
  constexpr Index stride = 128;
  const auto root = [&](Index k) { return std::polar(1.0L, 2 * kPi * k / points); };
  std::vector<Complex> roots(points);
  for (Index k = 0; k < points; ++k) {
    const Index rest = k % stride;
    roots[k] = k < stride || rest == 0 ? root(k) : roots[k - rest] * roots[rest];
  }
  std::vector<Real> values(points);
  for (const auto& [order, amplitude] : modes) {
    const Complex a = order == 0 ? amplitude : 2.0L * amplitude;
    const Index step = order % points;
    Index k = 0;
    for (Real& value : values) {
      value += a.real() * roots[k].real() - a.imag() * roots[k].imag();
      k += k + step < points ? step : step - points;
    }
  }
  return values;
}

std::vector<Index> highest_orders(const Grid& grid, Index truncation, RingLimit limit) {
  const Index rings = grid.rings();
  std::vector<Index> highest(rings, truncation);
  if (limit == RingLimit::none) return highest;

  const bool linear = grid.is_full() || truncation >= rings - 1;
  const bool cubic = !linear && truncation < 2 * rings / 3 - 1;
  Index k = cubic ? 1 : 3 * (rings - 1 - truncation) / rings;
  if (linear) k = 0;
  const std::vector<double> degrees = grid.latitudes();
  // The grids that have names are symmetric about the equator.
  Index order = 0;
  for (Index ring = 0; 2 * ring < rings; ++ring) {
    const Real c = std::pow(std::cos(degrees[ring] * kPi / 180), 2);
    const Index here = static_cast<Index>((grid.ring_points(ring) - 1) / (2 + k * c)) - cubic;
    order = linear ? here : std::max(order, here);
    highest[ring] = highest[rings - 1 - ring] = std::min(truncation, order);
  }
  return highest;
}

}  // namespace sagitta::cli::reference
