#include "cli/measure/reference.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sagitta::cli::reference {
namespace {

constexpr double kTiny = 0x1p-500;

/// Newton's step for a root of the Legendre polynomial in the colatitude, and its slope there.
template <class Number>
std::array<Number, 2> newton_step(Index rings, Number colatitude) {
  using std::sin;
  // P(n) and n (P(n) - P(n-1)) in terms of 1 - x, which keeps its digits near the pole.
  const Number half_sine = sin(colatitude / 2);
  const Number drop = 2 * half_sine * half_sine;
  Number p = 1;
  Number difference = 0;
  for (Index n = 0; n < rings; ++n) {
    difference -= (2 * n + 1) * drop * p;
    p += difference * (Number(1) / (n + 1));
  }
  const Number slope = (difference - rings * drop * p) / sin(colatitude);
  return {-p / slope, slope};
}

/// From Tricomi's estimate, in doubles until a last step squares their error.
Latitude gaussian_latitude(Index rings, Index ring) {
  const double nu = rings + 0.5;
  double guess = (ring + 0.75) * std::numbers::pi / nu;
  guess += 1 / (8 * nu * nu * std::tan(guess));
  for (double step = 1; std::abs(step) * nu > 1e-8;) {
    step = newton_step(rings, guess)[0];
    guess += step;
  }
  const auto [step, slope] = newton_step<Real>(rings, guess);
  const Complex turn = cis(guess + step);
  // By Legendre's equation, the slope changes at a root as -cot(colatitude) times itself.
  const Real at_root = slope * (1 - step * turn.real() / turn.imag());
  return {turn.real(), turn.imag(), 1 / (at_root * at_root)};
}

/// 1 - |sin(latitude)|, without cancellation near a pole.
Real one_minus_sine(const Latitude& latitude) {
  return latitude.cosine * latitude.cosine / (1 + abs(latitude.sine));
}

/// The value, times (-1)^k in the south.
Real mirrored(const Latitude& latitude, Index k, Real value) {
  return latitude.sine.rounded() < 0 && k % 2 == 1 ? -value : value;
}

Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

Latitude at_colatitude(Real colatitude) {
  const Complex turn = cis(colatitude);
  return {turn.real(), turn.imag()};
}

/// Gorski et al. (2005), with rings that count from 1.
Latitude healpix_latitude(Index nside, Index ring) {
  const Real drop = ring < nside ? static_cast<Real>(ring * ring) / (3 * nside * nside)
                                 : static_cast<Real>(2 * ring - nside) / (3 * nside);
  return {1 - drop, sqrt(drop * (2 - drop)),
          static_cast<Real>(std::min(ring, nside)) / (3 * nside * nside)};
}

/// Whether a HEALPix ring starts half a step east.
bool is_shifted(Index nside, Index ring) {
  return ring < nside || ring >= 3 * nside - 1 || (ring + 1 - nside) % 2 == 0;
}

/// exp(2 pi i k / points) for each k, as a product from two short lists, as sines are slow.
std::vector<Complex> roots_of_unity(Index points) {
  constexpr Index stride = 128;
  const auto root = [&](Index k) { return cis(2 * kHalfTurn * k / points); };
  std::vector<Complex> roots(points);
  for (Index k = 0; k < points; ++k) {
    const Index rest = k % stride;
    roots[k] = k < stride || rest == 0 ? root(k) : roots[k - rest] * roots[rest];
  }
  return roots;
}

/// Calls visit(j, exp(i m (longitude of j - first longitude))) for each point j.
template <class Visit>
void for_each_phase(const Longitudes& ring, const std::vector<Complex>& roots, Index order,
                    const Visit& visit) {
  const Index step = order * ring.stride % ring.circle;
  for (Index j = 0, k = 0; j < ring.points; ++j) {
    visit(j, roots[k]);
    k += k + step < ring.circle ? step : step - ring.circle;
  }
}

Complex first_phase(const Longitudes& ring, Index order) {
  return cis(2 * kHalfTurn * remainder(order * ring.first, 1));
}

/// From each kind's definition, and not from its GridKind, whose nodes are under test.
Latitude northern_latitude(Grid::Latitudes kind, Index rings, Index ring) {
  switch (kind) {
    case Grid::Latitudes::gaussian:
      return gaussian_latitude(rings, ring);
    case Grid::Latitudes::centred:
      return at_colatitude(kHalfTurn * (ring + 0.5) / rings);
    case Grid::Latitudes::with_poles:
      return at_colatitude(kHalfTurn * ring / (rings - 1));
    case Grid::Latitudes::healpix:
      return healpix_latitude((rings + 1) / 4, ring + 1);
    case Grid::Latitudes::given:
      break;
  }
  throw Error("there is no reference for this kind of grid");
}

}  // namespace

Latitude latitude_of(const Ring& given) {
  Latitude latitude = at_colatitude((90 - abs(given.latitude)) * kHalfTurn / 180);
  if (given.latitude < 0) latitude.sine = -latitude.sine;
  return latitude;
}

std::vector<Longitudes> longitudes_of(const Grid& grid) {
  std::vector<Longitudes> all;
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    Longitudes& own = all.emplace_back(Longitudes{grid.ring_points(ring)});
    if (grid.latitude_kind() == Grid::Latitudes::healpix &&
        is_shifted((grid.rings() + 1) / 4, ring))
      own.first = Real(0.5) / own.points;
  }
  if (grid.latitude_kind() != Grid::Latitudes::given) return all;
  const std::vector<Ring> given = grid.ring_list();
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    Longitudes& own = all[ring];
    own.first = remainder(given[ring].first_longitude, 360) / 360;
    if (given[ring].step == 0) continue;
    // The step stands for the simplest fraction of a turn next to it.
    for (const double steps = 360 / given[ring].step;; ++own.stride) {
      own.circle = std::llround(own.stride * steps);
      if (std::abs(own.stride * steps - own.circle) <= 2e-12 * own.circle) break;
    }
  }
  return all;
}

// A cell's number has its face, and then the bits of its x and y on that face in turns.
std::array<Index, 2> nested_place(Index nside, Index cell) {
  const Index face = cell / (nside * nside);
  Index x = 0;
  Index y = 0;
  for (Index bit = 1, rest = cell; bit < nside; bit *= 2, rest /= 4) {
    x += rest % 2 * bit;
    y += rest / 2 % 2 * bit;
  }
  const Index ring = (face / 4 + 2) * nside - x - y - 2;
  const Index quarter = std::min({ring + 1, nside, 4 * nside - 1 - ring});
  const Index half_steps = (2 * (face % 4) + (face / 4 == 1 ? 0 : 1)) * quarter + x - y;
  return {ring, (half_steps - (is_shifted(nside, ring) ? 1 : 0) + 8 * quarter) / 2 % (4 * quarter)};
}

Latitude latitude_of(const Grid& grid, Index ring) {
  if (grid.latitude_kind() == Grid::Latitudes::given) return latitude_of(grid.ring_list()[ring]);
  const Index from_pole = std::min(ring, grid.rings() - 1 - ring);
  Latitude latitude = northern_latitude(grid.latitude_kind(), grid.rings(), from_pole);
  if (ring != from_pole) latitude.sine = -latitude.sine;
  return latitude;
}

Legendre::Legendre(Index order, Index truncation, Index spin) : order_(order), spin_(spin) {
  for (Index k = 1; k <= order; ++k) leading_ *= static_cast<Real>(2 * k + 1) / (2 * k);
  leading_ = sqrt(leading_);
  for (Index n = order; n <= truncation; ++n) {
    const Index next = n + 1;
    const Real inverse_e = sqrt(Real(4 * next * next - 1) / (next * next - order * order));
    const Real share = inverse_e / (2 * n + 1);
    steps_.push_back({.inverse_e = inverse_e,
                      .carry = share * (n - order),
                      .ratio = share * (next + order),
                      .inverse_norm = n == 0 ? 0 : 1 / sqrt(n * next)});
  }
}

// The usual recurrence in x = sin(latitude) loses digits as 1 / cos(latitude), and up to T^2
// roundings on a pole. This one is in 1 - x and the differences D(n) = P(n) - r(n-1) P(n-1), where
// r(n) is the limit of P(n+1) / P(n) on the north pole (Reinsch's modification):
//
//   e(n+1) D(n+1) = (n-m) / (2n+1) D(n) - (1-x) P(n),     e(n+1) r(n) = (n+1+m) / (2n+1).
template <class Visit>
void Legendre::recur(const Latitude& latitude, Index cosines, const Visit& visit) const {
  // cos^m can underflow even here, so values are held as p kTiny^depth, and count only at depth 0.
  Real p = leading_;
  Index depth = 0;
  // No cosine but 0 is so small that its eighth power is below kTiny.
  const Real eighth_power = pow(latitude.cosine, 8);
  for (Index left = cosines; left > 0 && p != 0; left -= 8) {
    p *= left < 8 ? pow(latitude.cosine, left) : eighth_power;
    if (p < kTiny) {
      p *= 1 / kTiny;
      ++depth;
    }
  }
  recur(steps_, p, depth, one_minus_sine(latitude), visit);
}

template <class Visit>
void Legendre::recur(const std::vector<Step>& steps, Real p, Index depth, Real drop,
                     const Visit& visit) {
  Real difference = 0;
  for (Index k = 0; k < ssize(steps); ++k) {
    if (depth > 0 && abs(p) > 1) {
      p *= kTiny;
      difference *= kTiny;
      --depth;
    }
    if (depth == 0) visit(k, p, difference);
    difference = steps[k].carry * difference - steps[k].inverse_e * drop * p;
    p = steps[k].ratio * p + difference;
  }
}

// With the colatitude t, they are sin^a(t/2) cos^b(t/2) times the Jacobi polynomials of the
// parameters a and b, normalised. Those have a recurrence of the same form as above.
std::vector<Real> Legendre::wigner_at(const Latitude& latitude, bool is_mirrored) const {
  const Index lowest = std::max(order_, spin_);
  const Real sum = 2 * lowest;
  const Index a = is_mirrored ? std::abs(order_ - spin_) : order_ + spin_;
  const Index b = 2 * lowest - a;
  std::vector<Step> steps;
  for (Index k = 0; k < order_ + ssize(steps_) - lowest; ++k) {
    const Real twice = 2 * k + sum;
    const Real shared = (k + sum + 1) * (k + a + 1);
    const Real ratio = sqrt((twice + 3) * shared / ((twice + 1) * (k + 1) * (k + b + 1)));
    steps.push_back({.inverse_e = ratio * (twice + 1) * (twice + 2) / (2 * shared),
                     .carry = ratio * k * (k + b) * (twice + 2) / (shared * twice),
                     .ratio = ratio,
                     .inverse_norm = 0});
  }
  const Real drop = one_minus_sine(latitude);
  Real p = sqrt(sum + 1);
  Index depth = 0;
  for (Index i = 1; i <= a + b && p != 0; ++i) {
    p *= sqrt(i <= b ? 1 - drop / 2 : drop / 2 * i / (i - b));
    if (p < kTiny) {
      p *= 1 / kTiny;
      ++depth;
    } else if (depth > 0 && p > 1) {
      p *= kTiny;
      --depth;
    }
  }
  std::vector<Real> values(steps_.size());
  recur(steps, p, depth, drop,
        [&](Index k, Real value, Real) { values[lowest - order_ + k] = value; });
  return values;
}

// Mirroring in the equator swaps the two spins.
Legendre::Gradients Legendre::spins_at(const Latitude& latitude) const {
  const std::vector<Real> plus = wigner_at(latitude, latitude.sine < 0);
  const std::vector<Real> minus = wigner_at(latitude, latitude.sine >= 0);
  const int sign = std::min(order_, spin_) % 2 == 0 ? 1 : -1;
  Gradients halves;
  for (Index k = 0; k < ssize(steps_); ++k) {
    const Real half = mirrored(latitude, k + std::max<Index>(spin_ - order_, 0), 0.5);
    halves.north.push_back(-half * (plus[k] + sign * minus[k]));
    halves.east.push_back(half * (plus[k] - sign * minus[k]));
  }
  return halves;
}

std::vector<Real> Legendre::at(const Latitude& latitude) const {
  std::vector<Real> values(steps_.size());
  recur(latitude, order_, [&](Index k, Real p, Real) { values[k] = mirrored(latitude, k, p); });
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
    gradients.east[k] = mirrored(latitude, k, factor * order_ * p);
    gradients.north[k] =
        mirrored(latitude, k + 1, factor * (((order_ + k) * drop - order_) * p - k * difference));
  });
  return gradients;
}

Harmonics::Harmonics(FieldType type, const Legendre& legendre, const Latitude& latitude)
    : type_(type), spin_(type == FieldType::wind ? 1 : legendre.spin()) {
  if (type == FieldType::scalar) values_ = legendre.at(latitude);
  if (type == FieldType::wind) gradients_ = legendre.gradients_at(latitude);
  if (type == FieldType::spin) gradients_ = legendre.spins_at(latitude);
}

// Mirroring multiplies a scalar's term k by (-1)^k, a northward one by (-1)^(k+s), and an eastward
// one by the opposite.
std::array<Components, 2> Harmonics::sum(std::span<const Components> coefficients) const {
  std::array<Components, 2> by_symmetry{};
  for (Index k = 0; k < std::ssize(coefficients); ++k) {
    const auto& [first, second] = coefficients[k];
    if (type_ == FieldType::scalar) {
      by_symmetry[k % 2][0] += first * values_[k];
      continue;
    }
    Components& north = by_symmetry[(k + spin_) % 2];
    Components& east = by_symmetry[(k + spin_ + 1) % 2];
    north[0] += first * gradients_.north[k];
    north[1] -= second * gradients_.north[k];
    east[0] -= times_i(second) * gradients_.east[k];
    east[1] -= times_i(first) * gradients_.east[k];
  }
  const auto& [even, odd] = by_symmetry;
  const int sign = type_ == FieldType::spin ? -1 : 1;
  return {Components{even[0] + odd[0], sign * (even[1] + odd[1])},
          Components{even[0] - odd[0], sign * (even[1] - odd[1])}};
}

void Harmonics::project(const Components& amplitudes, Real weight,
                        std::span<Components> coefficients) const {
  const Complex first = weight * amplitudes[0];
  const Complex second = (type_ == FieldType::spin ? -weight : weight) * amplitudes[1];
  for (Index k = 0; k < std::ssize(coefficients); ++k) {
    if (type_ == FieldType::scalar) {
      coefficients[k][0] += first * values_[k];
    } else {
      coefficients[k][0] += first * gradients_.north[k] + times_i(second) * gradients_.east[k];
      coefficients[k][1] += times_i(first) * gradients_.east[k] - second * gradients_.north[k];
    }
  }
}

std::vector<Real> ring_values(std::span<const Mode> modes, const Longitudes& ring) {
  const std::vector<Complex> roots = roots_of_unity(ring.circle);
  std::vector<Real> values(ring.points);
  for (const Mode& mode : modes) {
    const Complex a = (mode.order == 0 ? 1 : 2) * mode.amplitude * first_phase(ring, mode.order);
    for_each_phase(ring, roots, mode.order, [&](Index j, Complex phase) {
      values[j] += a.real() * phase.real() - a.imag() * phase.imag();
    });
  }
  return values;
}

std::vector<Complex> ring_amplitudes(std::span<const Real> values, std::span<const Index> orders,
                                     const Longitudes& ring) {
  const std::vector<Complex> roots = roots_of_unity(ring.circle);
  std::vector<Complex> amplitudes;
  for (const Index order : orders) {
    Complex sum;
    for_each_phase(ring, roots, order, [&](Index j, Complex phase) { sum += values[j] * phase; });
    amplitudes.push_back(conj(sum * first_phase(ring, order)) / static_cast<Real>(ring.points));
  }
  return amplitudes;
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
    const Real c = pow(cos(degrees[ring] * kHalfTurn / 180), 2);
    const Index here =
        static_cast<Index>(((grid.ring_points(ring) - 1) / (2 + k * c)).rounded()) - cubic;
    order = linear ? here : std::max(order, here);
    highest[ring] = highest[rings - 1 - ring] = std::min(truncation, order);
  }
  return highest;
}

}  // namespace sagitta::cli::reference
