#pragma once

// The sphere's transforms of one field as plain sums in compensated arithmetic.

#include <string>

#include "kernels/harness.hpp"
#include "sagitta/sphere.hpp"
#include "sphere/sphere_transform.hpp"

namespace sagitta::reference {

using Complex = std::complex<double>;
using Series = std::vector<LongComplex>;

inline Index index_of(Index n, Index m, Index truncation) {
  return m * (2 * truncation + 1 - m) / 2 + n;
}

/// Im X(n,0) is zero.
inline Series random_spectrum(Index truncation, Index seed = 0) {
  Random random(1000 * truncation + seed);
  Series x((truncation + 1) * (truncation + 2) / 2);
  for (Index i = 0; i < ssize(x); ++i) x[i] = {random.real(), i > truncation ? random.real() : 0};
  return x;
}

struct Ring {
  Long colatitude;
  Long gauss_weight = 0;
};

inline Ring ring_of(const Grid& grid, Index ring) {
  const Index n = grid.rings();
  if (grid.latitude_kind() == Grid::Latitudes::centred) return {kLongPi * (ring + Long(0.5)) / n};
  if (grid.latitude_kind() == Grid::Latitudes::with_poles) return {kLongPi * ring / (n - 1)};
  const Legendre legendre(0, n);
  Long t = kLongPi * (ring + Long(0.75)) / (n + Long(0.5));
  Long slope = 0;
  for (int newton = 0; newton < 6; ++newton) {
    const Vector p = legendre.at(t);
    slope = n * (cos(t) * p[n] - sqrt(Long(2 * n + 1) / (2 * n - 1)) * p[n - 1]) / sin(t);
    t -= p[n] / slope;
  }
  return {t, (2 * n + 1) / (slope * slope)};
}

/// sum_n X(n,m) P(n,m) at each exp(i colatitude).
inline Series order_sums(const Series& x, Index truncation, Index m, const Series& colatitudes) {
  const Legendre legendre(m, truncation);
  Series sums;
  for (const LongComplex& t : colatitudes) {
    const Vector p = legendre.at(t);
    LongComplex sum = 0;
    for (Index n = m; n <= truncation; ++n) sum += x[index_of(n, m, truncation)] * p[n - m];
    sums.push_back(sum);
  }
  return sums;
}

inline Series roots_of_unity(Index count) {
  Series roots(count);
  for (Index j = 0; j < count; ++j) {
    roots[j] = 2 * j > count ? conj(roots[count - j]) : cis(2 * kLongPi * j / count);
  }
  return roots;
}

/// The real Fourier series with the orders 0, 1, ... at the points of a ring.
inline Vector ring_values(const Series& modes, const Series& roots) {
  const Index points = ssize(roots);
  Vector values(points);
  // The points j and -j share their cosines and sines.
  for (Index j = 0; 2 * j <= points; ++j) {
    Long even = modes[0].real() / 2;
    Long odd = 0;
    for (Index m = 1, k = 0; m < ssize(modes); ++m) {
      k += k + j < points ? j : j - points;
      even += modes[m].real() * roots[k].real();
      odd += modes[m].imag() * roots[k].imag();
    }
    values[(points - j) % points] = 2 * (even + odd);
    values[j] = 2 * (even - odd);
  }
  return values;
}

inline std::vector<Index> highest_orders(const Grid& grid, Index truncation, RingLimit limit) {
  if (limit == RingLimit::ifs) return ifs_highest_orders(grid, truncation);
  return std::vector<Index>(grid.rings(), truncation);  // NOLINT(modernize-return-braced-init-list)
}

/// The values on the given rings, or else on all.
inline Vector direct_synthesis(const Grid& grid, Index truncation, const Series& x,
                               RingLimit limit = RingLimit::none, std::vector<Index> rings = {}) {
  if (rings.empty()) {
    for (Index ring = 0; ring < grid.rings(); ++ring) rings.push_back(ring);
  }
  Series colatitudes;
  for (const Index ring : rings) colatitudes.push_back(cis(ring_of(grid, ring).colatitude));
  std::vector<Series> sums;
  for (Index m = 0; m <= truncation; ++m) sums.push_back(order_sums(x, truncation, m, colatitudes));
  const std::vector<Index> highest = highest_orders(grid, truncation, limit);
  Vector values;
  Series roots;
  for (Index r = 0; r < ssize(rings); ++r) {
    const Index points = grid.ring_points(rings[r]);
    if (ssize(roots) != points) roots = roots_of_unity(points);
    Series modes;
    for (Index m = 0; m <= highest[rings[r]]; ++m) modes.push_back(sums[m][r]);
    std::ranges::copy(ring_values(modes, roots), std::back_inserter(values));
  }
  return values;
}

/// Gauss's rule, with the orders below each ring's Nyquist limit.
inline Series direct_analysis(const Grid& grid, Index truncation, const Vector& values,
                              RingLimit limit) {
  std::vector<Legendre> orders;
  for (Index m = 0; m <= truncation; ++m) orders.emplace_back(m, truncation);
  const std::vector<Index> highest = highest_orders(grid, truncation, limit);
  Series x(index_of(truncation, truncation, truncation) + 1);
  Series roots;
  for (Index r = 0; r < grid.rings(); ++r) {
    const Ring ring = ring_of(grid, r);
    const LongComplex turn = cis(ring.colatitude);
    const Index points = grid.ring_points(r);
    const Long* const row = &values[grid.ring_offset(r)];
    if (ssize(roots) != points) roots = roots_of_unity(points);
    for (Index m = 0; m <= highest[r] && 2 * m < points; ++m) {
      LongComplex sum = 0;
      for (Index j = 0, k = 0; j < points; ++j, k += k + m < points ? m : m - points) {
        sum += row[j] * conj(roots[k]);
      }
      sum *= ring.gauss_weight / points;
      const Vector p = orders[m].at(turn);
      for (Index n = m; n <= truncation; ++n) x[index_of(n, m, truncation)] += sum * p[n - m];
    }
  }
  return x;
}

/// Every route and anchor form.
inline constexpr Index kRoutes = 4;

inline Options route_options(Index route, Index block) {
  Options options;
  options.route = std::array{Route::dyadic, Route::givens, Route::direct, Route::direct}[route];
  options.block = options.route == Route::givens ? 0 : block;
  if (route >= 2) options.anchor_form = route == 2 ? AnchorForm::table : AnchorForm::fast;
  options.threads = 1;
  return options;
}

template <class Real>
ValuesView<Real> one_field(std::vector<Real>& data) {
  return {data.data(), 1, ssize(data)};
}

template <class Real>
SpectralView<Real> one_field(std::vector<std::complex<Real>>& data) {
  return {data.data(), 1, ssize(data)};
}

/// A plan that takes a tuning, under the public plan's names.
template <class Real>
struct TunedPlan : SphereTransform<Real> {
  using Base = SphereTransform<Real>;

  TunedPlan(const Grid& grid, Index truncation, MPI_Comm comm, const Options& options,
            const Tuning& tuning = Tuning::of<Real>(), const Layout& layout = {})
      : Base(std::make_shared<SphereGeometry>(grid, truncation, options),
             std::make_shared<Communicator>(comm, options.message_limit), options, tuning, layout) {
  }

  void synthesize(SpectralView<const Real> spectral, ValuesView<Real> values) {
    Base::to_values(Map::synthesis, {.scalars = spectral}, {.scalars = values});
  }
  void analyze(ValuesView<const Real> values, SpectralView<Real> spectral) {
    Base::to_spectral(Map::analysis, {.scalars = values}, {.scalars = spectral});
  }
  void to_fourier(SpectralView<const Real> spectral, SpectralView<Real> fourier) {
    Base::fourier().to_fourier(Map::synthesis, spectral, fourier);
  }
  void from_fourier(SpectralView<const Real> fourier, SpectralView<Real> spectral) {
    Base::fourier().from_fourier(Map::analysis, fourier, spectral);
  }

  const PlanChoices& choices() const { return Base::local_part().choices(); }
  Index spectral_size() const { return Base::local_part().spectral_size(); }
  Index fourier_size() const { return Base::fourier().size(); }
  Index values_size() const { return Base::local_part().values_size(); }
  Index used_bytes() const { return Base::engine()->used_bytes() + Base::fourier().bytes(); }
};

inline PlanChoices choices_for(const Grid& grid, Index truncation, int ranks,
                               const Options& options = {}) {
  return {std::make_shared<SphereGeometry>(grid, truncation, options),
          ranks,
          options,
          {},
          sizeof(double)};
}

/// Fields that hold seeded random numbers.
template <class T>
Fields<T> random_fields(Index fields, Index size, Index seed) {
  using Real = decltype(std::real(T{}));
  Fields<T> result(fields, size);
  Random random(seed);
  for (Real& x : std::span(reinterpret_cast<Real*>(result.data()),
                           fields * size * sizeof(T) / sizeof(Real))) {
    x = static_cast<Real>(random.real());
  }
  return result;
}

template <class T>
std::vector<T> flat(const Fields<T>& fields) {
  return {fields.data(), fields.data() + fields.fields() * fields.size()};
}

/// All seven arrays on the grid, or only those that analysis takes, as slices of 3 scalars + 4
/// winds fields.
template <class Real>
ValuesSet<Real> as_set(ValuesView<Real> all, Index scalars, Index winds, Map map = Map::synthesis) {
  ValuesSet<Real> set{all.slice(0, scalars), all.slice(scalars, winds),
                      all.slice(scalars + winds, winds)};
  if (map == Map::analysis) return set;
  const Index first = scalars + 2 * winds;
  set.scalars_north = all.slice(first, scalars);
  set.scalars_east = all.slice(first + scalars, scalars);
  set.u_east = all.slice(first + 2 * scalars, winds);
  set.v_east = all.slice(first + 2 * scalars + winds, winds);
  return set;
}

template <class Real>
SpectralSet<Real> as_set(SpectralView<Real> all, Index scalars, Index winds) {
  return {all.slice(0, scalars), all.slice(scalars, winds), all.slice(scalars + winds, winds)};
}

template <class Plan>
using RealOf = typename Plan::Complex::value_type;

template <class Plan>
Vector synthesized(Plan& plan, const Series& x) {
  std::vector<typename Plan::Complex> spectral(x.begin(), x.end());
  std::vector<RealOf<Plan>> values(plan.values_size(), NAN);
  plan.synthesize(one_field(spectral), one_field(values));
  return {values.begin(), values.end()};
}

template <class Plan>
Series analyzed(Plan& plan, const Vector& f) {
  std::vector<RealOf<Plan>> values(f.begin(), f.end());
  std::vector<typename Plan::Complex> spectral(plan.spectral_size(), {NAN, NAN});
  plan.analyze(one_field(values), one_field(spectral));
  return {spectral.begin(), spectral.end()};
}

}  // namespace sagitta::reference
