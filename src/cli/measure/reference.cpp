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
  for (Index n = order; n <= truncation + 1; ++n) {
    e_.push_back(std::sqrt(static_cast<Real>(n * n - order * order) / (4 * n * n - 1)));
    inverse_e_.push_back(n > order ? 1 / e_.back() : 0);
  }
}

std::vector<Real> Legendre::at(const Latitude& latitude) const {
  // cos^m can underflow even here, so values are held as p tiny^depth, and count only at depth 0.
  constexpr Real tiny = 0x1p-500L;
  Real p = leading_;
  Index depth = 0;
  for (Index k = 0; k < order_ && p != 0; ++k) {
    p *= latitude.cosine;
    if (p < tiny) {
      p /= tiny;
      ++depth;
    }
  }
  std::vector<Real> values(e_.size() - 1);
  Real before = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (depth > 0 && std::abs(p) > 1) {
      p *= tiny;
      before *= tiny;
      --depth;
    }
    if (depth == 0) values[k] = p;
    const Real next = (latitude.sine * p - e_[k] * before) * inverse_e_[k + 1];
    before = p;
    p = next;
  }
  return values;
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
