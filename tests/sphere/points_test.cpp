#include "mpi/world.hpp"
#include "sphere/scattered.hpp"

namespace sagitta::reference {
namespace {

template <class Real>
Vector at_scattered(const BasicPointPlan<Real>& plan, const Series& x) {
  std::vector<std::complex<Real>> spectral(x.begin(), x.begin() + plan.spectral_size());
  std::vector<Real> values(plan.values_size(), NAN);
  plan.synthesize({.scalars = one_field(spectral)}, {.scalars = one_field(values)});
  return {values.begin(), values.end()};
}

std::vector<Location> mixed_points(Index even) {
  std::vector<Location> points = awkward_points();
  std::ranges::copy(even_points(even), std::back_inserter(points));
  return points;
}

template <class Real>
void expect_direct_sums_at_points(Index t, Options options, double tolerance) {
  SCOPED_TRACE(testing::Message() << 'T' << t << ", block " << options.block);
  constexpr double radius = 3.5;
  options.radius = radius;
  const std::vector<Location> points = mixed_points(60);
  const std::array x{random_spectrum(t, 0), random_spectrum(t, 1), random_spectrum(t, 2)};
  const auto slope = gradient_at(points, t, x[0], false);
  const auto stream = gradient_at(points, t, x[1], true);
  const auto potential = gradient_at(points, t, x[2], true);
  std::array<Vector, 5> expected{scalar_at(points, t, x[0])};
  for (Index i = 0; i < ssize(points); ++i) {
    expected[1].push_back(radius * (potential[0][i] - stream[1][i]));
    expected[2].push_back(radius * (potential[1][i] + stream[0][i]));
    expected[3].push_back(slope[1][i] / radius);
    expected[4].push_back(slope[0][i] / radius);
  }
  on_every_target([&] {
    const BasicPointPlan<Real> plan(points, t, MPI_COMM_SELF, 0, options);
    auto spectral = plan.make_spectral(3);
    for (const Index field : {0, 1, 2}) round_into(&spectral(field, 0), x[field]);
    auto values = plan.make_values(5);
    plan.synthesize(as_set<Real>(spectral, 1, 1), at_points_set<Real>(values, 1, 1));
    for (Index a = 0; a < 5; ++a) {
      EXPECT_LE(relative_error(row_of(values, a), expected[a]), tolerance) << "array " << a;
    }
  });
}

TEST(Points, MatchDirectSums) {
  for (const Index t : {0, 1, 2, 7, 15, 26, 66}) {
    const Options options = some_options(t, t % kRoutes);
    expect_direct_sums_at_points<double>(t, options, 3e-15);
    expect_direct_sums_at_points<float>(t, options, 1.4e-6);
  }
}

// The highest waves along the meridians and along the rings have the largest errors.
template <class Real>
void expect_tolerances_kept(int most_digits) {
  constexpr Index t = 63;
  const std::vector<Location> points = even_points(300);
  std::vector<Series> fields{random_spectrum(t)};
  for (const auto& [n, m] : {std::pair<Index, Index>{0, 0}, {t, 0}, {t, 45}, {t, t}}) {
    fields.emplace_back(fields[0].size())[index_of(n, m, t)] = 1;
  }
  std::vector<Vector> expected;
  expected.reserve(fields.size());
  for (const Series& x : fields) expected.push_back(scalar_at(points, t, x));
  for (int halves = 1; halves <= 2 * most_digits; ++halves) {
    const double tolerance = std::pow(10, -0.5 * halves);
    const BasicPointPlan<Real> plan(points, t, MPI_COMM_SELF, tolerance, {.threads = 1});
    double worst = 0;
    for (Index f = 0; f < ssize(fields); ++f) {
      const double error = relative_error(at_scattered(plan, fields[f]), expected[f]);
      EXPECT_LE(error, tolerance) << "field " << f;
      worst = std::max(worst, error);
    }
    EXPECT_GE(worst, tolerance / 100) << "a narrower window would do";
  }
}

TEST(Points, KeepEveryTolerance) {
  expect_tolerances_kept<double>(14);
  expect_tolerances_kept<float>(5);
}

TEST(Points, AToleranceBelowRoundingAsksForTheLeast) {
  const std::vector<Location> points = even_points(20);
  EXPECT_EQ(at_scattered(FloatPointPlan(points, 9, MPI_COMM_SELF, 1e-12), random_spectrum(9)),
            at_scattered(FloatPointPlan(points, 9, MPI_COMM_SELF), random_spectrum(9)));
}

TEST(Points, TakeAHighestOrder) {
  constexpr Index t = 40;
  const std::vector<Location> points = mixed_points(60);
  for (const Index highest : {0, 1, 7, 22}) {
    const PointPlan plan(points, t, MPI_COMM_SELF, 0, {.max_order = highest});
    Series x = random_spectrum(t);
    ASSERT_EQ(plan.spectral_size(), index_of(t, highest, t) + 1);
    std::fill(x.begin() + plan.spectral_size(), x.end(), 0);
    EXPECT_LE(relative_error(at_scattered(plan, x), scalar_at(points, t, x)), 1.8e-15) << highest;
  }
}

// The grid has both poles, and rings whose stencils cross them.
TEST(Points, SpinPairsAreThoseOfAGrid) {
  constexpr Index t = 21;
  const Grid grid = Grid::parse("latlon:33x8");
  for (const Index spin : {1, 2, 3, 8, 21}) {
    const PointPlan plan(grid.locations(), t, MPI_COMM_SELF, 0, {.spin = spin});
    const auto spectral = random_fields<Complex>(2, plan.spectral_size(), spin);
    const SpectralSet<const double> pair = as_set<const double>(spectral, 0, 1);
    auto got = plan.make_values(2);
    auto expected = got;
    plan.synthesize(pair, as_set<double>(got, 0, 1, Map::analysis));
    SpherePlan(grid, t, MPI_COMM_SELF, {.spin = spin})
        .synthesize(pair, as_set<double>(expected, 0, 1, Map::analysis));
    EXPECT_LE(relative_error(flat(got), flat(expected)), 1.7e-15) << spin;
  }
}

/// With those of the three spectral arrays and the five at the points that the mask's bits name.
template <class Real>
void expect_adjoint_at_points(const BasicPointPlan<Real>& plan, int mask, double tolerance) {
  using Number = std::complex<Real>;
  const auto spectral_set = [&](SpectralView<Real> all) {
    const auto array = [&](int a) { return all.slice(2 * a, 2 * (mask >> a & 1)); };
    return SpectralSet<Real>{array(0), array(1), array(2)};
  };
  const auto values_set = [&](ValuesView<Real> all) {
    const auto array = [&](int a) { return all.slice(2 * a, 2 * (mask >> (3 + a) & 1)); };
    return ValuesSet<Real>{array(0), array(1), array(2), array(3), array(4)};
  };
  auto x = random_fields<Number>(6, plan.spectral_size(), 1);
  auto y = random_fields<Real>(10, plan.values_size(), 2);
  auto image = plan.make_values(10);
  auto back = plan.make_spectral(6);
  for (Index f = 0; f < 6; ++f) {
    if (mask >> (f / 2) & 1) std::fill_n(&back(f, 0), back.size(), Number(NAN, NAN));
  }
  plan.synthesize(spectral_set(x), values_set(image));
  plan.synthesize_adjoint(values_set(y), spectral_set(back));
  Long difference = 0;
  Long squares = 0;
  for (Index i = 0; i < 10 * y.size(); ++i) {
    const Long term = Long{image.data()[i]} * y.data()[i];
    difference += term;
    squares += term * term;
  }
  for (Index i = 0; i < 6 * x.size(); ++i) {
    const LongComplex a = x.data()[i];
    const LongComplex b = back.data()[i];
    difference -= (i % x.size() <= plan.truncation() ? 1 : 2) * (a * conj(b)).real();
  }
  EXPECT_LE(abs(difference) / sqrt(squares), tolerance)
      << 'T' << plan.truncation() << ", mask " << mask;
}

TEST(Points, TheAdjointIsExactAtAnyTolerance) {
  const std::vector<Location> points = mixed_points(400);
  on_every_target([&] {
    for (const auto& [t, tolerance] : {std::pair{1, 0.0}, {18, 1e-3}, {18, 1e-10}, {70, 0.0}}) {
      const PointPlan plan(points, t, MPI_COMM_SELF, tolerance, {.radius = 2});
      const FloatPointPlan single(points, t, MPI_COMM_SELF, tolerance, {.radius = 2});
      for (const int mask : {0b11111'111, 0b00001'001, 0b01000'001, 0b00010'010, 0b10100'101}) {
        expect_adjoint_at_points(plan, mask, 3e-15);
        expect_adjoint_at_points(single, mask, 9e-7);
      }
    }
  });
  for (const Options& options : {Options{.spin = 2}, Options{.max_order = 4, .spin = 3}}) {
    expect_adjoint_at_points(PointPlan(points, 18, MPI_COMM_SELF, 0, options), 0b00111'111, 3e-15);
  }
}

TEST(Points, MayBeNone) {
  const PointPlan plan({}, 5, MPI_COMM_SELF);
  auto spectral = random_fields<Complex>(3, plan.spectral_size(), 0);
  auto values = plan.make_values(5);
  plan.synthesize(as_set<double>(spectral, 1, 1), at_points_set<double>(values, 1, 1));
  plan.synthesize_adjoint(at_points_set<double>(values, 1, 1), as_set<double>(spectral, 1, 1));
  EXPECT_EQ(largest_magnitude(flat(spectral)), 0);
}

TEST(Points, StridesChangeNoBits) {
  const PointPlan plan(even_points(40), 11, MPI_COMM_SELF, 1e-8);
  const Index size = plan.spectral_size();
  auto spectral = random_fields<Complex>(3, size, 0);
  auto values = plan.make_values(3);
  std::vector<double> parts(6 * size);
  std::vector<double> blocks(3 * 42);
  const auto packed = SpectralView<double>::from_parts(parts.data(), 3, size, 1, 6, 3);
  const auto blocked = ValuesView<double>(blocks.data(), 3, 40, 7, 1).in_blocks(7, 21);
  for (Index i = 0; i < 3 * size; ++i) packed.set(i % 3, i / 3, spectral(i % 3, i / 3));
  plan.synthesize({.scalars = spectral}, {.scalars = values});
  plan.synthesize({.scalars = packed}, {.scalars = blocked});
  for (Index i = 0; i < 3 * values.size(); ++i)
    ASSERT_EQ(blocked(i % 3, i / 3), values(i % 3, i / 3));
  plan.synthesize_adjoint({.scalars = values}, {.scalars = spectral});
  plan.synthesize_adjoint({.scalars = blocked}, {.scalars = packed});
  for (Index i = 0; i < 3 * size; ++i) ASSERT_EQ(packed.get(i % 3, i / 3), spectral(i % 3, i / 3));
}

TEST(SlowPoints, ALargeGridLosesNoDigits) {
  constexpr Index t = 1023;
  std::vector<Location> points = even_points(24);
  points.insert(points.end(), {{89.99, 359.99}, {-90, 10}});
  const Series x = random_spectrum(t);
  const Vector expected = scalar_at(points, t, x);
  EXPECT_LE(relative_error(at_scattered(PointPlan(points, t, MPI_COMM_SELF, 1e-10), x), expected),
            1e-10);
  EXPECT_LE(relative_error(at_scattered(PointPlan(points, t, MPI_COMM_SELF), x), expected),
            2.8e-15);
  EXPECT_LE(relative_error(at_scattered(FloatPointPlan(points, t, MPI_COMM_SELF), x), expected),
            1e-6);
}

}  // namespace
}  // namespace sagitta::reference
