// Given rings, windows, HEALPix, spins and a highest order, on one rank.

#include "sphere/any_rings.hpp"

#include "mpi/world.hpp"

namespace sagitta::reference {
namespace {

Options unlimited_options(Index seed, Index route) {
  Options options = some_options(seed, route);
  options.ring_limit = RingLimit::none;
  return options;
}

std::vector<Grid> small_grids(Index seed) {
  return {unruly_rings(9 + seed, 2 * seed),
          unruly_rings(9 + seed, 2 * seed + 1),
          Grid::parse("H" + std::to_string(1 + seed % 5)),
          Grid::window(7.5, {52.5, -30}, {-15, 37.5}),
          Grid::window(0.7, {-61, 355}, {-64, 3}),
          Grid::window(30, {90, -180}, {-90, 180})};
}

TEST(AnyRings, SynthesisIsTheSumOnEveryRouteForAnySpinAndHighestOrder) {
  Index seed = 0;
  for (const Index t : {0, 1, 2, 5, 18, 41}) {
    for (Index route = 0; route < kRoutes; ++route) {
      for (const Grid& grid : small_grids(++seed)) {
        Random random(seed * grid.points());
        Options options = unlimited_options(seed + grid.points(), route);
        options.spin = random.below(3) == 0 ? 0 : random.below(t + 1);
        options.max_order = random.below(2) == 0 ? -1 : random.below(t + 1);
        SCOPED_TRACE(testing::Message() << "T" << t << " on " << grid.name() << ", route " << route
                                        << ", spin " << options.spin << ", M" << options.max_order);
        EXPECT_LE(error_of_synthesis<double>(grid, t, options), 1.5e-15);
        EXPECT_LE(error_of_synthesis<float>(grid, t, options), 7e-7);
      }
    }
  }
}

TEST(AnyRings, AdjointsAreTheTransposes) {
  constexpr Index t = 21;
  Index seed = 0;
  for (const Index spin : {0, 2, 9}) {
    std::vector<Grid> grids = small_grids(spin);
    grids.push_back(Grid::parse("H8:nested"));
    for (const Grid& grid : grids) {
      ++seed;
      Options options = unlimited_options(seed, seed % kRoutes);
      options.spin = spin;
      options.max_order = seed % 3 == 0 ? 6 : -1;
      const SpherePlan plan(grid, t, MPI_COMM_SELF, options);
      for (const Map map : {Map::synthesis, Map::analysis}) {
        if (map == Map::analysis && t > grid.max_truncation()) continue;
        const Index arrays = map == Map::analysis ? 3 : 7;
        const auto x = random_fields<Complex>(3, plan.spectral_size(), seed);
        const auto g = random_fields<double>(arrays, plan.values_size(), seed);
        auto f = plan.make_values(arrays);
        auto y = random_fields<Complex>(3, plan.spectral_size(), 0);
        const auto from = as_set(x.slice(0, 3), 1, 1);
        const auto to = as_set(f.slice(0, arrays), 1, 1, map);
        const auto back_from = as_set(g.slice(0, arrays), 1, 1, map);
        const auto back_to = as_set(y.slice(0, 3), 1, 1);
        map == Map::synthesis ? plan.synthesize(from, to) : plan.analyze_adjoint(from, to);
        map == Map::synthesis ? plan.synthesize_adjoint(back_from, back_to)
                              : plan.analyze(back_from, back_to);
        Long difference = 0;
        Long size = 0;
        for (Index i = 0; i < arrays * f.size(); ++i) {
          difference += Long{f.data()[i]} * g.data()[i];
          size += Long{f.data()[i]} * f.data()[i];
        }
        for (Index i = 0; i < 3 * x.size(); ++i)
          difference -= (i % x.size() <= t ? 1 : 2) * real(x.data()[i] * conj(y.data()[i]));
        EXPECT_LE(abs(difference) / sqrt(size), 4e-15) << grid.name() << ", " << spin;
      }
    }
  }
}

TEST(AnyRings, WindsAndDerivativesAreThoseOfAGlobalGrid) {
  constexpr Index t = 14;
  const Options options{.threads = 1, .radius = 1};
  const SpherePlan global(Grid::parse("latlon:19x36"), t, MPI_COMM_SELF, options);
  // From south to north, over a pole, and across longitude 0.
  std::vector<sagitta::Ring> rings = Grid::window(10, {20, -30}, {-90, 40}).ring_list();
  std::ranges::reverse(rings);
  const SpherePlan regional(Grid(rings), t, MPI_COMM_SELF, options);
  const auto x = random_fields<Complex>(3, global.spectral_size(), 1);
  auto all = global.make_values(7);
  auto some = regional.make_values(7);
  global.synthesize(as_set(x.slice(0, 3), 1, 1), as_set(all.slice(0, 7), 1, 1));
  regional.synthesize(as_set(x.slice(0, 3), 1, 1), as_set(some.slice(0, 7), 1, 1));
  for (Index array = 0; array < 7; ++array) {
    std::vector<double> expected;
    for (Index i = 0; i < some.size(); ++i)
      expected.push_back(all(array, 36 * (18 - i / 8) + (33 + i % 8) % 36));
    EXPECT_LE(relative_error(std::vector(&some(array, 0), &some(array, 0) + some.size()), expected),
              1.2e-15);
  }
}

TEST(AnyRings, AWindowPaysForItsOwnRings) {
  const auto flops = [](const Grid& grid) {
    return SpherePlan(grid, 200, MPI_COMM_SELF, {.route = Route::direct, .block = 32}).flops();
  };
  const auto global = flops(Grid::window(0.5, {90, 0}, {-90, 359.5}));
  const auto regional = flops(Grid::window(0.5, {50, 0}, {41.5, 10}));
  for (const auto& [stage, count] : regional)
    EXPECT_LE(count, global.at(stage) * (stage == "sweeps" ? 1 : 0.15)) << stage;
}

TEST(AnyRings, APartOfTheSphereHasNoAnalysis) {
  const SpherePlan plan(Grid::window(5, {60, 0}, {30, 355}), 3, MPI_COMM_SELF);
  auto x = plan.make_spectral(1);
  EXPECT_THAT([&] { plan.analyze(plan.make_values(1), x); }, fails_with("only a part"));
}

TEST(Healpix, NestedOrderHasTheSameValuesElsewhere) {
  for (const char* name : {"H1", "H2", "H16"}) {
    const Grid ring = Grid::parse(name);
    const Grid nested = Grid::parse(ring.name() + ":nested");
    const Series x = random_spectrum(20);
    const SpherePlan by_ring(ring, 20, MPI_COMM_SELF);
    const SpherePlan by_face(nested, 20, MPI_COMM_SELF);
    const auto by_location = [](const Grid& grid, const Vector& values) {
      std::map<std::pair<double, double>, Long> map;
      for (const Location place : grid.locations())
        map.emplace(std::pair(place.latitude, place.longitude), values[map.size()]);
      return map;
    };
    EXPECT_EQ(by_location(nested, synthesized(by_face, x)),
              by_location(ring, synthesized(by_ring, x)));
  }
}

TEST(Healpix, PlainAnalysisIsTheAdjointOverThePixels) {
  const SpherePlan plan(Grid::parse("H6"), 17, MPI_COMM_SELF);
  const auto f = random_fields<double>(1, plan.values_size(), 1);
  auto x = plan.make_spectral(1);
  auto y = plan.make_spectral(1);
  plan.analyze(f, x);
  plan.synthesize_adjoint({.scalars = f}, {.scalars = y});
  for (Index i = 0; i < y.size(); ++i) y(0, i) /= 432;
  EXPECT_LE(relative_error(flat(x), flat(y)), 6e-16);
}

TEST(Healpix, PlainAnalysisIsNear) {
  const SpherePlan plan(Grid::parse("H32:nested"), 32, MPI_COMM_SELF);
  const Series x = random_spectrum(32);
  EXPECT_LE(relative_error(analyzed(plan, synthesized(plan, x)), x), 2.5e-3);
}

/// The error of the coefficients that analysis gives back. Those below the spin must be zero.
template <class Real>
double error_of_round_trip(const Grid& grid, Index t, const Options& options) {
  const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_SELF, options);
  auto x = two_spectra(plan, random_spectrum(t, 0), random_spectrum(t, 1));
  auto back = x;
  auto values = plan.make_values(2);
  plan.synthesize(as_parts(x.slice(0, 2), options.spin),
                  as_parts(values.slice(0, 2), options.spin));
  plan.analyze(as_parts(values.slice(0, 2), options.spin),
               as_parts(back.slice(0, 2), options.spin));
  for (const Index m : plan.orders()) {
    for (Index n = m; n < options.spin; ++n) {
      const Index k = index_of(n, m, t);
      if (back(0, k) != Real{0} || back(1, k) != Real{0}) return HUGE_VAL;
      x(0, k) = x(1, k) = 0;
    }
  }
  return relative_error(flat(back), flat(x));
}

TEST(Spin, AnalysisIsExactOnFullGrids) {
  Index seed = 0;
  for (const char* kind : {"gauss", "centred", "latlon"}) {
    for (const auto& [t, spin] :
         {std::pair<Index, Index>{1, 1}, {2, 2}, {9, 1}, {30, 2}, {31, 3}, {40, 25}, {17, 17}}) {
      ++seed;
      Options options = unlimited_options(seed, seed % kRoutes);
      options.spin = spin;
      options.max_order = seed % 3 == 0 ? t / 3 : -1;
      SCOPED_TRACE(testing::Message() << kind << ", T" << t << ", spin " << spin);
      EXPECT_LE(error_of_synthesis<double>(grid_for(kind, t), t, options), 1.5e-15);
      EXPECT_LE(error_of_round_trip<double>(grid_for(kind, t), t, options), 1.8e-15);
      EXPECT_LE(error_of_round_trip<float>(grid_for(kind, t), t, options), 9e-7);
    }
  }
}

TEST(AnyRings, ClassicalLatitudesHaveAnExactAnalysis) {
  std::vector grids{Grid::window(5, {90, -180}, {-90, 175}),
                    Grid::window(7.2, {86.4, 3.6}, {-86.4, 356.4})};
  std::vector<sagitta::Ring> northwards = Grid::parse("F9").ring_list();
  std::ranges::reverse(northwards);
  grids.emplace_back(northwards);
  for (const Grid& grid : grids) {
    for (Index route = 0; route < kRoutes; ++route) {
      EXPECT_LE(error_of_round_trip<double>(grid, grid.max_truncation(), route_options(route, 8)),
                2.7e-15)
          << grid.name();
    }
  }
}

TEST(Spin, MustBeWithinTheTruncation) {
  for (const Index spin : {-1, 6}) {
    EXPECT_THAT([&] { SpherePlan(Grid::parse("F4"), 5, MPI_COMM_SELF, {.spin = spin}); },
                fails_with("the spin must be from 0 to 5"));
  }
}

TEST(MaxOrder, ShortensTheArraysTheWorkAndTheRingsThatAnalysisNeeds) {
  constexpr Index t = 150;
  const Grid grid = Grid::parse("gauss:151x21");
  const Options options{.route = Route::direct, .block = 16, .max_order = 10};
  const SpherePlan few(grid, t, MPI_COMM_SELF, options);
  const SpherePlan all(grid, t, MPI_COMM_SELF, {.route = Route::direct, .block = 16});
  EXPECT_EQ(few.spectral_size(), index_of(t, 10, t) + 1);
  EXPECT_LT(few.flops().at("anchors"), 0.2 * all.flops().at("anchors"));
  EXPECT_LT(few.bytes(), 0.25 * all.bytes());
  EXPECT_LE(error_of_round_trip<double>(grid, t, options), 1.3e-15);
  EXPECT_THAT([&] { SpherePlan(grid, 5, MPI_COMM_SELF, options); },
              fails_with("the highest order must be from -1 to 5"));
}

TEST(MaxOrder, AChangeOfTruncationDropsAndPadsOrders) {
  const Grid grid = Grid::parse("F4");
  const SpherePlan all(grid, 6, MPI_COMM_SELF, {.lazy = true});
  const SpherePlan few(grid, 6, MPI_COMM_SELF, {.lazy = true, .max_order = 2});
  auto x = random_fields<Complex>(1, all.spectral_size(), 1);
  std::vector<Complex> expected = flat(x);
  std::fill(expected.begin() + few.spectral_size(), expected.end(), 0);
  auto cut = few.make_spectral(1);
  all.change_truncation(x, few, cut);
  few.change_truncation(cut, all, x);
  EXPECT_EQ(flat(x), expected);
}

// At these sizes the planner's own choices have fast anchors.
TEST(SlowAnyRings, LargeTruncationsKeepTheirDigits) {
  EXPECT_LE(error_of_synthesis<double>(unruly_rings(1500, 2), 1279, {}, {0, 1, 2, 3, 5, 8}),
            2.5e-15);
  EXPECT_LE(
      error_of_synthesis<double>(Grid::window(0.1, {75, -27}, {33, 45}), 1279, {}, {0, 211, 420}),
      1.6e-15);
  EXPECT_LE(error_of_synthesis<double>(Grid::parse("H512"), 1023, {}, {0, 300, 1023, 1100, 2046}),
            1.9e-15);
}

TEST(SlowSpin, LargeTruncationsKeepTheirDigits) {
  for (const Index spin : {2, 300}) {
    EXPECT_LE(error_of_synthesis<double>(Grid::parse("F512"), 1023, {.spin = spin}, {0, 200, 900}),
              7e-15);
    EXPECT_LE(error_of_round_trip<double>(Grid::parse("F512"), 1023, {.spin = spin}), 5e-15);
  }
}

}  // namespace
}  // namespace sagitta::reference
