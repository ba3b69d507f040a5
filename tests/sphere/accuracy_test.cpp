#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

/// Of one transform up to T70.
template <class Real>
constexpr double kForward = std::is_same_v<Real, float> ? 6e-7 : 1.5e-15;

Series truncated(const Series& x, Index from, Index to) {
  Series kept;
  for (Index m = 0; m <= to; ++m) {
    for (Index n = m; n <= to; ++n) kept.push_back(x[index_of(n, m, from)]);
  }
  return kept;
}

template <class Real = double>
void expect_direct_sums(const Grid& grid, Index t, const Options& options) {
  SCOPED_TRACE(testing::Message() << 'T' << t << " on " << grid.name() << ", route "
                                  << static_cast<int>(options.route) << ", form "
                                  << static_cast<int>(options.anchor_form) << ", block "
                                  << options.block << ", ring limit "
                                  << static_cast<int>(options.ring_limit));
  TunedPlan<Real> plan(grid, t, MPI_COMM_SELF, options, small_tuning<Real>());
  const Series x = random_spectrum(t);
  EXPECT_LE(relative_error(synthesized(plan, x), direct_synthesis(grid, t, x, options.ring_limit)),
            kForward<Real>);
  const Index most = grid.max_truncation();
  if (t > most) return;
  if (grid.latitude_kind() == Grid::Latitudes::gaussian) {
    const Vector f = Random(t).vector(grid.points());
    EXPECT_LE(relative_error(analyzed(plan, f), direct_analysis(grid, t, f, options.ring_limit)),
              kForward<Real>);
  } else {
    const Series finer = random_spectrum(most, 1);
    EXPECT_LE(relative_error(analyzed(plan, direct_synthesis(grid, most, finer)),
                             truncated(finer, most, t)),
              kForward<Real> * (t > 37 ? 2.2 : 1));
  }
}

TEST(Sphere, EveryRouteMatchesDirectSumsOnEveryGrid) {
  Index seed = 0;
  for (const char* kind : kGridKinds) {
    for (const Index t : {0, 1, 2, 21}) {
      for (Index route = 0; route < kRoutes; ++route) {
        expect_direct_sums(grid_for(kind, t), t, some_options(++seed, route));
        if (t > 1) expect_direct_sums<float>(grid_for(kind, t), t, some_options(seed, route));
      }
    }
  }
}

TEST(SlowSphere, EveryTruncationMatchesDirectSumsOnEveryGrid) {
  for (Index kind = 0; kind < ssize(kGridKinds); ++kind) {
    for (Index t = 0; t <= 70; ++t) {
      expect_direct_sums(grid_for(kGridKinds[kind], t), t,
                         some_options(100 * kind + t, (t + t / 4 + kind) % kRoutes));
    }
  }
}

TEST(Sphere, EveryTargetMatchesDirectSums) {
  on_every_target([] {
    for (Index route = 0; route < kRoutes; ++route) {
      expect_direct_sums(Grid::parse("latlon:39x75"), 37, route_options(route, 9));
      expect_direct_sums<float>(Grid::parse("gauss:38x76"), 37, route_options(route, 21));
    }
  });
}

TEST(Sphere, EquiangularAnalysisTruncatesDataOfAMuchHigherDegree) {
  for (const char* name : {"centred:48x96", "centred:47x93", "latlon:48x96", "latlon:49x95"}) {
    for (Index route = 0; route < kRoutes; ++route) {
      expect_direct_sums(Grid::parse(name), 12, route_options(route, 5));
    }
  }
}

TEST(Sphere, AnalyticFieldsFixTheSignsAndNorms) {
  for (const char* name : {"F4", "O4", "centred:5x9", "latlon:6x8"}) {
    SCOPED_TRACE(name);
    const Grid grid = Grid::parse(name);
    const SpherePlan plan(grid, 3, MPI_COMM_SELF);
    Vector f;
    for (Index ring = 0; ring < grid.rings(); ++ring) {
      const Long latitude = grid.latitudes()[ring] * kLongPi / 180;
      for (const auto& root : roots_of_unity(grid.ring_points(ring))) {
        const Long x = cos(latitude) * root.real();
        const Long y = cos(latitude) * root.imag();
        const Long z = sin(latitude);
        f.push_back(7 + z + x + y * z + x * y * z + x * (x * x - 3 * y * y));
      }
    }
    Series x(10);
    x[index_of(0, 0, 3)] = 7;
    x[index_of(1, 0, 3)] = 1 / sqrt(Long(3));
    x[index_of(1, 1, 3)] = 1 / sqrt(Long(6));
    x[index_of(2, 1, 3)] = {0, -1 / sqrt(Long(30))};
    x[index_of(3, 2, 3)] = {0, -1 / sqrt(Long(210))};
    x[index_of(3, 3, 3)] = 2 / sqrt(Long(35));
    EXPECT_LE(relative_error(synthesized(plan, x), f), 3e-16);
    EXPECT_LE(relative_error(analyzed(plan, f), x), 4e-16);
  }
}

Long wave(Index m, Index k, Long t) { return m % 2 == 0 ? cos(k * t) : sin(k * t); }

TEST(Sphere, TheFourierSeriesHasTheSameValues) {
  for (const Index t : {0, 1, 2, 30, 31}) {
    for (Index route = 0; route < kRoutes; ++route) {
      SCOPED_TRACE(testing::Message() << 'T' << t << ", route " << route);
      const Grid grid = Grid::parse(t % 2 == 0 ? "F2" : "centred:40x80");
      TunedPlan<double> plan(grid, t, MPI_COMM_SELF, route_options(route, 3), small_tuning());
      const Series x = random_spectrum(t);
      std::vector<Complex> spectral(x.begin(), x.end());
      std::vector<Complex> fourier(plan.fourier_size(), {NAN, NAN});
      plan.to_fourier(one_field(spectral), one_field(fourier));
      Series got;
      Series expected;
      const Vector angles =
          times(50, [](Index i, Index) { return kLongPi * (i + Long(0.5)) / 50; }, {1});
      Series turns;
      for (const Long angle : angles) turns.push_back(cis(angle));
      for (Index m = 0; m <= t; ++m) {
        std::ranges::copy(order_sums(x, t, m, turns), std::back_inserter(expected));
        for (const Long angle : angles) {
          got.emplace_back();
          for (Index k = 0; k <= t; ++k)
            got.back() += Series::value_type(fourier[m * (t + 1) + k]) * wave(m, k, angle);
        }
      }
      EXPECT_LE(relative_error(got, expected), 9e-16);
    }
  }
}

TEST(Sphere, AnyFourierSeriesIsProjectedOrthogonally) {
  for (const Index t : {0, 1, 2, 30, 31}) {
    Random random(t);
    std::vector<Complex> fourier((t + 1) * (t + 1));
    for (Index i = 0; i < ssize(fourier); ++i)
      fourier[i] = {random.real(), i > t ? random.real() : 0};
    const Grid exact = full_grid(Grid::Latitudes::gaussian, t + 1, 1);
    Series expected(index_of(t, t, t) + 1);
    for (Index r = 0; r <= t; ++r) {
      const auto [angle, weight] = ring_of(exact, r);
      for (Index m = 0; m <= t; ++m) {
        LongComplex value = 0;
        for (Index k = 0; k <= t; ++k)
          value += Series::value_type(fourier[m * (t + 1) + k]) * wave(m, k, angle);
        const Vector p = Legendre(m, t).at(angle);
        for (Index n = m; n <= t; ++n) expected[index_of(n, m, t)] += weight * p[n - m] * value;
      }
    }
    for (Index route = 0; route < kRoutes; ++route) {
      const Grid grid = Grid::parse(t % 2 == 0 ? "F2" : "centred:40x80");
      TunedPlan<double> plan(grid, t, MPI_COMM_SELF, route_options(route, 3), small_tuning());
      std::vector<Complex> spectral(expected.size(), {NAN, NAN});
      plan.from_fourier(one_field(fourier), one_field(spectral));
      EXPECT_LE(relative_error(Series(spectral.begin(), spectral.end()), expected), 8e-16)
          << 'T' << t << ", route " << route;
    }
  }
}

template <class Real = double>
void expect_accuracy(const char* name, Index t, const std::vector<Options>& choices, double forward,
                     double round_trip) {
  const Grid grid = Grid::parse(name);
  const Series x = random_spectrum(t);
  const Index rings = grid.rings();
  const std::vector<Index> sampled = {rings / 10, rings / 4, rings / 2, 2 * rings / 3,
                                      5 * rings / 6};
  const Vector expected = direct_synthesis(grid, t, x, RingLimit::none, sampled);
  for (const Options& options : choices) {
    SCOPED_TRACE(testing::Message() << name << ", choice " << &options - choices.data());
    const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_SELF, options);
    const Vector f = synthesized(plan, x);
    Vector got;
    for (const Index r : sampled) {
      got.insert(got.end(), f.begin() + grid.ring_offset(r), f.begin() + grid.ring_offset(r + 1));
    }
    EXPECT_LE(relative_error(got, expected), forward);
    EXPECT_LE(relative_error(analyzed(plan, f), x), round_trip);
  }
}

TEST(SlowSphere, TheDyadicRouteIsAccurateAtT2047) {
  expect_accuracy("F1024", 2047, {route_options(0, 64)}, 2.7e-15, 4e-15);
}

TEST(SlowSphere, TheOtherRoutesAreAccurateAtT1023) {
  expect_accuracy("F512", 1023,
                  {route_options(1, 0), route_options(2, 0), route_options(3, 128), {}}, 2.8e-15,
                  4.5e-15);
}

TEST(SlowSphere, SinglePrecisionIsAccurateAtT1023) {
  expect_accuracy<float>("F512", 1023, {route_options(0, 256), route_options(3, 128), {}}, 1.2e-6,
                         2e-6);
}

TEST(SlowSphere, EquiangularGridsAreAccurateAtT719) {
  for (const char* name : {"latlon:721x1440", "centred:720x1440"}) {
    expect_accuracy(name, 719, {route_options(0, 200), route_options(2, 0), route_options(3, 200)},
                    2.4e-15, 4e-15);
  }
}

}  // namespace
}  // namespace sagitta::reference
