#pragma once

// Sums in compensated arithmetic on HEALPix and on given rings, for any spin.

#include "sphere/cases.hpp"

namespace sagitta::reference {

/// Points of one colatitude, in radians.
struct ExactRing {
  Long colatitude;
  Vector longitudes;
};

/// The steps of the tests' rings have at most six decimals.
inline ExactRing exact_ring(const Grid& grid, const sagitta::Ring& given, Index ring) {
  constexpr Long degree = kLongPi / 180;
  Long colatitude = (Long(90) - given.latitude) * degree;
  Long first = given.first_longitude * degree;
  const Long step = given.step == 0 ? 2 * kLongPi / given.points
                                    : std::round(given.step * 1e6) / Long(1e6) * degree;
  if (grid.latitude_kind() == Grid::Latitudes::healpix) {
    const Index nside = (grid.rings() + 1) / 4;
    const Index i = std::min(ring + 1, grid.rings() - ring);
    colatitude = i < nside ? 2 * asin(i / (sqrt(Long(6)) * nside))
                           : acos((Long(4) * nside - 2 * i) / (3 * nside));
    if (i != ring + 1) colatitude = kLongPi - colatitude;
    first = i < nside || (i - nside) % 2 == 0 ? step / 2 : 0;
  } else if (is_classical(grid)) {
    colatitude = ring_of(grid, ring).colatitude;
  }
  ExactRing exact{colatitude, {}};
  for (Index j = 0; j < given.points; ++j) exact.longitudes.push_back(first + j * step);
  return exact;
}

/// Wigner's d(n; a, b) for n = 0 ... degree, by the recurrence in n.
inline Vector wigner(Index a, Index b, Index degree, Long angle) {
  const Index mu = std::abs(a - b);
  const Index nu = std::abs(a + b);
  const Index first = (mu + nu) / 2;
  // The first is often below a double's range, so the last two are kept over 2^exponent.
  Long last = b < a && mu % 2 == 1 ? -1 : 1;
  Long before = 0;
  int exponent = 0;
  const auto rescale = [&] {
    int bits = 0;
    std::frexp(std::max(abs(last), abs(before)).rounded(), &bits);
    if (std::abs(bits) < 100) return;
    last = ldexp(last, -bits);
    before = ldexp(before, -bits);
    exponent += bits;
  };
  const Long sine = sin(angle / 2);
  const Long cosine = cos(angle / 2);
  for (Index k = 1; k <= mu + nu; ++k) {
    last *= k <= mu ? sqrt(Long(nu + k) / k) * sine : cosine;
    rescale();
  }
  const auto root = [&](Long n) { return sqrt((n * n - a * a) * (n * n - b * b)); };
  const Long x = cos(angle);
  Vector d(degree + 1);
  for (Index n = first; n <= degree; ++n) {
    d[n] = ldexp(last, exponent);
    const Long back = n == 0 ? 0 : (a * b * last / (n + 1) + root(n) * before / (2 * n + 1)) / n;
    before = std::exchange(last, (n + 1) * (2 * n + 1) * (x * last - back) / root(n + 1));
    rescale();
  }
  return d;
}

/// sum (E + iB) sY(n,m) over all orders up to `highest`, with sY = (-1)^s sqrt(2n+1) d(n; m, -s)
/// and the orthonormal coefficients' sign (-1)^m. With spin 0, it is the two scalars E and B. The
/// points are those of `rings`, or else all, in ring order.
inline Series spin_sums(const Grid& grid, Index t, Index spin, const Series& e, const Series& b,
                        Index highest, std::vector<Index> rings = {}) {
  constexpr LongComplex i(0, 1);
  if (rings.empty()) rings = indices({0, grid.rings()});
  const std::vector<sagitta::Ring> list = grid.ring_list();
  Series values;
  for (const Index ring : rings) {
    const ExactRing exact = exact_ring(grid, list[ring], ring);
    Series modes;
    for (Index m = -highest; m <= highest; ++m) {
      const Vector d = wigner(m, -spin, t, exact.colatitude);
      LongComplex sum = 0;
      for (Index n = std::max(std::abs(m), spin); n <= t; ++n) {
        const Index k = index_of(n, std::abs(m), t);
        sum += (m < 0 ? conj(e[k]) + i * conj(b[k]) : e[k] + i * b[k]) *
               (sqrt(Long(2) * n + 1) * d[n]);
      }
      modes.push_back((spin + std::max<Index>(m, 0)) % 2 == 0 ? sum : -sum);
    }
    for (const Long longitude : exact.longitudes) {
      // From order 0 outwards, so that the rounding of a phase grows only with its order.
      const LongComplex turn = cis(longitude);
      LongComplex phase = 1;
      LongComplex& sum = values.emplace_back(modes[highest]);
      for (Index m = 1; m <= highest; ++m) {
        phase *= turn;
        sum += modes[highest + m] * phase + modes[highest - m] * conj(phase);
      }
    }
  }
  return values;
}

/// Two fields as the real and the imaginary part of one.
template <class Real>
Series as_complex(const Fields<Real>& two) {
  Series values;
  for (Index i = 0; i < two.size(); ++i) values.emplace_back(two(0, i), two(1, i));
  return values;
}

/// Those of two fields that a lone rank's plan takes.
template <class Plan>
auto two_spectra(const Plan& plan, const Series& first, const Series& second) {
  auto spectral = plan.make_spectral(2);
  round_into(&spectral(0, 0), Series(first.begin(), first.begin() + spectral.size()));
  round_into(&spectral(1, 0), Series(second.begin(), second.begin() + spectral.size()));
  return spectral;
}

/// Two scalars without a spin, and else one pair.
template <class Real>
SpectralSet<Real> as_parts(SpectralView<Real> two, Index spin) {
  if (spin == 0) return {.scalars = two};
  return {.vorticity = two.slice(1, 1), .divergence = two.slice(0, 1)};
}
template <class Real>
ValuesSet<Real> as_parts(ValuesView<Real> two, Index spin) {
  if (spin == 0) return {.scalars = two};
  return {.u = two.slice(0, 1), .v = two.slice(1, 1)};
}

/// Of a lone rank's synthesis of two random series, against the sums on some rings or on all.
template <class Real>
double error_of_synthesis(const Grid& grid, Index t, const Options& options,
                          const std::vector<Index>& rings = {}) {
  const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_SELF, options);
  std::array<Series, 2> parts;
  for (const Index k : {0, 1}) {
    for (const auto& x : random_spectrum(t, k)) parts[k].emplace_back(std::complex<Real>(x));
  }
  const auto spectral = two_spectra(plan, parts[0], parts[1]);
  auto values = plan.make_values(2);
  std::fill_n(values.data(), 2 * values.size(), Real{NAN});
  plan.synthesize(as_parts(spectral.slice(0, 2), options.spin),
                  as_parts(values.slice(0, 2), options.spin));
  const Series all = as_complex(values);
  Series got;
  for (const Index ring : rings.empty() ? indices({0, grid.rings()}) : rings) {
    for (const Index i : indices({grid.ring_offset(ring), grid.ring_offset(ring + 1)}))
      got.push_back(options.spin > 0 ? -all[i] : all[i]);
  }
  return relative_error(got, spin_sums(grid, t, options.spin, parts[0], parts[1],
                                       options.max_order < 0 ? t : options.max_order, rings));
}

/// Rings in no order, with mirror images, repeats, the poles and the equator, and parts of circles.
inline Grid unruly_rings(Index count, Index seed) {
  Random random(seed);
  std::vector<sagitta::Ring> rings;
  for (Index i = 0; i < count; ++i) {
    const double special = std::array{90.0, -90.0, 0.0, 30.0, -30.0}[random.below(5)];
    rings.push_back({random.below(4) == 0 ? special : static_cast<double>(90 * random.real()),
                     1 + random.below(60),
                     random.below(3) == 0 ? 0 : static_cast<double>(700 * random.real()),
                     seed % 2 == 0 ? 0 : std::array{0.0, 7.0, 10.0, 2.5}[random.below(4)]});
  }
  return Grid(rings);
}

}  // namespace sagitta::reference
