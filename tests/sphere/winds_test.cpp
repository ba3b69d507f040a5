#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

constexpr double kRadius = 3.5;
constexpr std::array kNames{"scalar", "u", "v", "north", "east", "u east", "v east"};

/// The arrays of kNames, term by term, for a scalar, a vorticity and a divergence.
std::array<Vector, 7> direct_arrays(const Grid& grid, Index t, const std::array<Series, 3>& x,
                                    RingLimit limit) {
  constexpr LongComplex i(0, 1);
  const std::vector<Index> highest = highest_orders(grid, t, limit);
  std::array<Vector, 7> arrays;
  std::vector<Legendre> orders;
  for (Index m = 0; m <= t + 1; ++m) orders.emplace_back(m, t);
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    // Next to a pole, the quotients have their limits.
    const Long angle = std::max(ring_of(grid, ring).colatitude, Long(1e-25));
    const LongComplex turn = cis(angle);
    const Long sine = turn.imag();
    const bool pole = abs(sine) < 1e-15;
    const Series roots = roots_of_unity(grid.ring_points(ring));
    std::array<Series, 7> modes;
    for (Index m = 0; m <= highest[ring]; ++m) {
      const Vector p = orders[m].at(turn);
      const Vector above = orders[m + 1].at(turn);
      const LongComplex east = i * Long(m) / (sine * kRadius);
      std::array<LongComplex, 7> sums{};
      for (Index n = m; n <= t; ++n) {
        const Long step = n > m && !pole ? sqrt(Long(n - m) * (n + m + 1)) * above[n - m - 1] : 0;
        const Long north = (step - m * turn.real() / sine * p[n - m]) / kRadius;
        const Index k = index_of(n, m, t);
        const Long inverse = n > 0 ? -kRadius * kRadius / Long(n * (n + 1)) : 0;
        sums[0] += x[0][k] * p[n - m];
        sums[1] += inverse * (x[2][k] * east * p[n - m] - x[1][k] * north);
        sums[2] += inverse * (x[1][k] * east * p[n - m] + x[2][k] * north);
        sums[3] += x[0][k] * north;
      }
      for (int a = 0; a < (pole ? 1 : 3); ++a) sums[4 + a] = east * sums[a];
      for (int a = 0; a < 7; ++a) modes[a].push_back(sums[a]);
    }
    for (int a = 0; a < 7; ++a)
      std::ranges::copy(ring_values(modes[a], roots), std::back_inserter(arrays[a]));
  }
  return arrays;
}

template <class Wide, class T>
std::vector<Wide> field_of(const Fields<T>& fields, Index field) {
  return {&fields(field, 0), &fields(field, 0) + fields.size()};
}

template <class Real>
void expect_direct_arrays(const Grid& grid, Index t, Options options, double tolerance,
                          double analysis_tolerance) {
  SCOPED_TRACE(testing::Message() << 'T' << t << " on " << grid.name() << ", route "
                                  << static_cast<int>(options.route) << ", block "
                                  << options.block);
  options.radius = kRadius;
  TunedPlan<Real> plan(grid, t, MPI_COMM_SELF, options, small_tuning<Real>());
  std::array x{random_spectrum(t, 0), random_spectrum(t, 1), random_spectrum(t, 2)};
  Fields<std::complex<Real>> spectral(3, plan.spectral_size());
  for (const Index field : {0, 1, 2}) round_into(&spectral(field, 0), x[field]);
  Fields<Real> values(7, grid.points());
  plan.to_values(Map::synthesis, as_set<Real>(spectral, 1, 1), as_set<Real>(values, 1, 1));
  const std::array expected = direct_arrays(grid, t, x, options.ring_limit);
  for (int a = 0; a < 7; ++a) {
    EXPECT_LE(relative_error(field_of<Long>(values, a), expected[a]), tolerance) << kNames[a];
    round_into(&values(a, 0), expected[a]);
  }
  if (t > grid.max_truncation() || !grid.is_full()) return;
  plan.to_spectral(Map::analysis, as_set<Real>(values, 1, 1, Map::analysis),
                   as_set<Real>(spectral, 1, 1));
  x[1][0] = x[2][0] = 0;
  for (int a = 0; a < 3; ++a) {
    EXPECT_LE(relative_error(field_of<Series::value_type>(spectral, a), x[a]), analysis_tolerance)
        << a;
  }
}

TEST(Winds, MatchDirectSumsOnEveryGridAndRoute) {
  Index seed = 0;
  for (const char* kind : kGridKinds) {
    for (const Index t : {0, 1, 2, 14}) {
      for (Index route = 0; route < kRoutes; ++route) {
        expect_direct_arrays<double>(grid_for(kind, t), t, some_options(++seed, route), 2.5e-15,
                                     2e-15);
      }
    }
    expect_direct_arrays<float>(grid_for(kind, 20), 20, some_options(seed, seed / 16 % kRoutes),
                                1.5e-6, 1e-6);
  }
}

TEST(SlowWinds, MatchDirectSumsAtEveryTruncation) {
  for (Index t = 3; t <= 70; ++t) {
    expect_direct_arrays<double>(grid_for(kGridKinds[t % kGridKinds.size()], t), t,
                                 some_options(t, t % kRoutes), 4e-15, 8e-15);
  }
}

TEST(Winds, AnalysisOnAReducedGridIsGausssRule) {
  // The sum of any data against a wind gives its coefficients against that wind's potentials.
  constexpr Index t = 47;
  const Grid grid = Grid::parse("O48");
  const SpherePlan plan(grid, t, MPI_COMM_SELF, {.ring_limit = RingLimit::ifs, .radius = kRadius});
  const std::array x{random_spectrum(t, 0), random_spectrum(t, 1), random_spectrum(t, 2)};
  const std::array wind = direct_arrays(grid, t, x, RingLimit::ifs);
  auto data = random_fields<double>(2, grid.points(), 1);
  auto spectral = plan.make_spectral(2);
  plan.analyze(as_set<double>(data, 0, 1, Map::analysis), as_set<double>(spectral, 0, 1));
  Long on_grid = 0;
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const Long weight = ring_of(grid, ring).gauss_weight / grid.ring_points(ring);
    for (Index k = grid.ring_offset(ring); k < grid.ring_offset(ring + 1); ++k) {
      on_grid += weight * (data(0, k) * wind[1][k] + data(1, k) * wind[2][k]);
    }
  }
  Long by_degree = 0;
  for (Index m = 0; m <= t; ++m) {
    for (Index n = std::max<Index>(m, 1); n <= t; ++n) {
      const Index k = index_of(n, m, t);
      const auto sum = Series::value_type(spectral(0, k)) * conj(x[1][k]) +
                       Series::value_type(spectral(1, k)) * conj(x[2][k]);
      by_degree += (m == 0 ? 1 : 2) * sum.real() * kRadius * kRadius / Long(n * (n + 1));
    }
  }
  EXPECT_LE(abs(by_degree / on_grid - 1), 1.2e-15);
}

TEST(SlowWinds, MakeARoundTripAtT199) {
  const SpherePlan plan(Grid::parse("F100"), 199, MPI_COMM_SELF);
  auto spectral = random_fields<Complex>(2, plan.spectral_size(), 1);
  for (Index k = 0; k < 400; ++k)
    spectral(k % 2, k / 2) = k < 2 ? 0 : spectral(k % 2, k / 2).real();
  auto values = plan.make_values(2);
  auto back = plan.make_spectral(2);
  plan.synthesize(as_set<double>(spectral, 0, 1), as_set<double>(values, 0, 1, Map::analysis));
  plan.analyze(as_set<double>(values, 0, 1, Map::analysis), as_set<double>(back, 0, 1));
  EXPECT_LE(relative_error(flat(back), flat(spectral)), 3e-15);
}

TEST(Winds, ASolidBodyRotationCrossesThePoles) {
  // Turning about the x axis at unit speed: vorticity 2 x / a, u = -sin(lat) cos(lon), v =
  // sin(lon).
  const Grid grid = Grid::parse("latlon:5x8");
  const SpherePlan plan(grid, 3, MPI_COMM_SELF, {.radius = kRadius});
  auto vorticity = plan.make_spectral(1);
  vorticity(0, index_of(1, 1, 3)) = 2 / kRadius / std::sqrt(6);
  auto wind = plan.make_values(2);
  plan.synthesize({.vorticity = vorticity}, {.u = wind.slice(0, 1), .v = wind.slice(1, 1)});
  for (Index k = 0; k < grid.points(); ++k) {
    const double latitude = grid.latitudes()[k / 8] * std::numbers::pi / 180;
    const double longitude = k % 8 * std::numbers::pi / 4;
    EXPECT_NEAR(wind(0, k), -std::sin(latitude) * std::cos(longitude), 6e-16);
    EXPECT_NEAR(wind(1, k), std::sin(longitude), 1e-15);
  }
}

TEST(Winds, EachArrayAloneHasTheBitsOfAFullCall) {
  constexpr Index fields = 37;
  const SpherePlan plan(Grid::parse("latlon:14x25"), 12, MPI_COMM_SELF, route_options(2, 4));
  auto spectral = random_fields<Complex>(3 * fields, plan.spectral_size(), 1);
  auto values = plan.make_values(7 * fields);
  const ValuesSet<double> all = as_set<double>(values, fields, fields);
  plan.synthesize(as_set<double>(spectral, fields, fields), all);
  const SpectralSet<double> last = as_set(spectral.slice(fields - 1, 3, fields), 1, 1);
  for (int a = 0; a < 7; ++a) {
    auto alone = plan.make_values(1);
    ValuesSet<double> one;
    *std::array{&one.scalars,      &one.u,      &one.v,     &one.scalars_north,
                &one.scalars_east, &one.u_east, &one.v_east}[a] = alone;
    plan.synthesize(a == 0 || a == 3 || a == 4
                        ? SpectralSet<double>{last.scalars}
                        : SpectralSet<double>{{}, last.vorticity, last.divergence},
                    one);
    EXPECT_EQ(flat(alone), field_of<double>(values, (a + 1) * fields - 1)) << kNames[a];
  }
}

TEST(Winds, ArraysThatDoNotFitTogetherAreNamed) {
  const SpherePlan plan(Grid::parse("F2"), 3, MPI_COMM_SELF);
  auto x = plan.make_spectral(2);
  auto f = plan.make_values(2);
  EXPECT_THAT([&] { plan.synthesize({.vorticity = x, .divergence = x.slice(0, 1)}, {.u = f}); },
              fails_with("divergence array has the shape (1, 10)"));
  EXPECT_THAT([&] { plan.synthesize({.scalars = x}, {.scalars = f, .v = f}); },
              fails_with("v array"));
  EXPECT_THAT([&] { plan.synthesize({.scalars = x}, {}); }, fails_with("no array for them"));
  EXPECT_THAT([&] { plan.analyze({.u = f}, {.vorticity = x}); }, fails_with("lacks u or v"));
  EXPECT_THAT([&] { plan.analyze({.scalars = f, .scalars_east = f}, {.scalars = x}); },
              fails_with("no derivatives"));
  EXPECT_THAT([&] { x.slice(1, 2); }, fails_with("slice"));
  EXPECT_THAT([] { describe_plan(Grid::parse("F2"), 3, 1, {.radius = 0}); }, fails_with("radius"));
}

}  // namespace
}  // namespace sagitta::reference
