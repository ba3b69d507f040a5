#include "comparison.hpp"
#include "mpi/world.hpp"
#include "sphere/any_rings.hpp"

namespace sagitta::reference {
namespace {

/// A NaN is the worst residual.
Fit worst_of(const std::vector<Fit>& fits) {
  Fit worst;
  for (const Fit& fit : fits) {
    if (std::isnan(fit.residual) || std::isgreater(fit.residual, worst.residual))
      worst.residual = fit.residual;
    worst.iterations = std::max(worst.iterations, fit.iterations);
    worst.converged &= fit.converged;
  }
  return worst;
}

struct Fitted {
  Fit fit;
  Fields<Complex> spectral;

  std::vector<Complex> row(Index number) const {
    return {&spectral(number, 0), &spectral(number, 0) + spectral.size()};
  }
};

/// Of whole fields that every rank has: scalars, then all u, then all v.
Fitted fitted(const SpherePlan& plan, const Fields<double>& whole, Index winds = 0,
              const Stopping& stopping = {}) {
  const Index rows = whole.fields();
  auto values = plan.make_values(rows);
  auto spectral = plan.make_spectral(rows);
  plan.scatter(whole, values);
  Fitted result{
      worst_of(plan.least_squares(
          as_set<double>(ValuesView<double>(values), rows - 2 * winds, winds, Map::analysis),
          as_set<double>(SpectralView<double>(spectral), rows - 2 * winds, winds), stopping)),
      {rows, (plan.truncation() + 1) * (plan.truncation() + 2) / 2}};
  for (int root = 0; root < make_world().size(); ++root)
    plan.gather(spectral, result.spectral, root);
  return result;
}

SpherePlan plan_to_fit(const Grid& grid, Index truncation) {
  return {grid, truncation, MPI_COMM_WORLD, {.threads = 1}};
}

Fields<double> summed_directly(const Grid& grid, Index truncation, const Series& x) {
  Fields<double> values(1, grid.points());
  round_into(values.data(), direct_synthesis(grid, truncation, x));
  return values;
}

TEST(LeastSquares, RecoversAScalarOnAClassicReducedGrid) {
  const Grid grid = Grid::parse("N80");
  const Series x = random_spectrum(159);
  const Fitted got = fitted(plan_to_fit(grid, 159), summed_directly(grid, 159, x));
  EXPECT_LE(relative_error(got.row(0), x), 1.1e-15);
  EXPECT_LE(got.fit.residual, 4e-16);
  EXPECT_TRUE(got.fit.converged);
  EXPECT_EQ(got.fit.iterations, 3);
}

TEST(LeastSquares, RecoversAWindAsFastAsAScalar) {
  const Grid grid = Grid::parse("N32");
  const SpherePlan alone(grid, 63, MPI_COMM_SELF, {.threads = 1});
  auto x = alone.make_spectral(2);
  for (const Index row : {0, 1}) {
    round_into(&x(row, 0), random_spectrum(63, row));
    x(row, 0) = 0;
  }
  auto wind = alone.make_values(2);
  alone.synthesize({.vorticity = x.slice(0, 1), .divergence = x.slice(1, 1)},
                   {.u = wind.slice(0, 1), .v = wind.slice(1, 1)});
  const Fitted got = fitted(plan_to_fit(grid, 63), wind, 1);
  EXPECT_LE(relative_error(flat(got.spectral), flat(x)), 1.9e-15);
  EXPECT_TRUE(got.fit.converged);
  EXPECT_EQ(got.fit.iterations, 2);
}

TEST(LeastSquares, LeavesWhatIsOrthogonalToEverySeries) {
  constexpr Index t = 11;
  for (const char* name : {"latlon:13x24", "centred:12x23", "O12"}) {
    const Grid grid = Grid::parse(name);
    const auto noise = random_fields<double>(1, grid.points(), 1);
    const Fitted got = fitted(plan_to_fit(grid, t), noise);
    const std::vector<Complex> x = got.row(0);
    const Vector f(noise.data(), noise.data() + noise.size());
    Vector left = direct_synthesis(grid, t, {x.begin(), x.end()});
    for (Index i = 0; i < ssize(left); ++i) left[i] -= f[i];
    const auto mean_product = [&, weights = grid.weights()](const Vector& a, const Vector& b) {
      Long sum = 0;
      for (Index ring = 0; ring < grid.rings(); ++ring) {
        for (Index i = grid.ring_offset(ring); i < grid.ring_offset(ring + 1); ++i)
          sum += a[i] * b[i] * weights[ring] / grid.ring_points(ring);
      }
      return sum;
    };
    for (Index seed = 0; seed < 3; ++seed) {
      const Vector other = direct_synthesis(grid, t, random_spectrum(t, seed));
      EXPECT_LE(abs(mean_product(left, other)), 4.5e-16) << name;
    }
    EXPECT_NEAR(got.fit.residual, sqrt(mean_product(left, left) / mean_product(f, f)).rounded(),
                3.3e-16);
    EXPECT_TRUE(got.fit.converged) << name;
  }
}

TEST(LeastSquares, TakesAtMostOneStepWhereTheQuadratureIsExact) {
  const Grid grid = Grid::parse("F16");
  const SpherePlan plan = plan_to_fit(grid, 31);
  for (const Fit fit : {fitted(plan, random_fields<double>(3, grid.points(), 1), 1).fit,
                        fitted(plan, summed_directly(grid, 31, random_spectrum(31))).fit}) {
    EXPECT_TRUE(fit.converged);
    EXPECT_LE(fit.iterations, 1);
  }
}

TEST(LeastSquares, HasTheSameBitsOnAnyRanksAndThreads) {
  const Grid grid = Grid::parse("latlon:13x24");
  const auto noise = random_fields<double>(5, grid.points(), 1);
  const Fitted shared =
      fitted({grid, 11, MPI_COMM_WORLD, {.threads = 2}, scattered_layout(grid, 11)}, noise, 2);
  const SpherePlan alone(grid, 11, MPI_COMM_SELF, {.threads = 1});
  auto x = alone.make_spectral(5);
  const Fit fit =
      worst_of(alone.least_squares(as_set<const double>(noise.slice(0, 5), 1, 2, Map::analysis),
                                   as_set<double>(x.slice(0, 5), 1, 2)));
  EXPECT_EQ(flat(shared.spectral), flat(x));
  EXPECT_EQ(shared.fit.residual, fit.residual);
  EXPECT_GT(fit.iterations, 5);
}

TEST(LeastSquares, FieldsOfAnySizeOrWithNanLeaveEachOtherAlone) {
  const Grid grid = Grid::parse("latlon:13x24");
  const SpherePlan plan = plan_to_fit(grid, 11);
  const auto noise = random_fields<double>(1, grid.points(), 1);
  const std::vector<double> sizes{0x1p-700, 0x1p700, 0, NAN};
  Fields<double> scaled(ssize(sizes), grid.points());
  for (Index row = 0; row < scaled.fields(); ++row) {
    for (Index i = 0; i < grid.points(); ++i) scaled(row, i) = sizes[row] * noise(0, i);
  }
  const Fitted one = fitted(plan, noise);
  const Fitted all = fitted(plan, scaled);
  for (Index row = 0; row < 3; ++row) {
    std::vector<Complex> expected = one.row(0);
    for (Complex& x : expected) x *= sizes[row];
    EXPECT_EQ(all.row(row), expected) << row;
  }
  EXPECT_TRUE(std::isnan(all.spectral(3, 0).real()));
  EXPECT_TRUE(std::isnan(all.fit.residual));
  EXPECT_FALSE(all.fit.converged);
  EXPECT_EQ(all.fit.iterations, one.fit.iterations);

  for (const Index rows : {0, 3}) {
    const Fit zeros = fitted(plan, {rows, grid.points()}, rows / 3).fit;
    EXPECT_EQ(zeros.residual, 0);
    EXPECT_EQ(zeros.iterations, 0);
    EXPECT_TRUE(zeros.converged);
  }
}

TEST(LeastSquares, GivesUpOnRingsThatAreFarTooShort) {
  const Grid grid = grid_for("asymmetric", 23);
  const Fit fit = fitted(plan_to_fit(grid, 23), random_fields<double>(1, grid.points(), 1)).fit;
  EXPECT_FALSE(fit.converged);
  EXPECT_EQ(fit.iterations, 100);
  EXPECT_LT(fit.residual, 1);
}

/// A series of this spin, or two scalars, fitted to its sums.
template <class Real>
std::pair<double, Fit> error_of_fit(const Grid& grid, Index t, Index spin,
                                    const Stopping& stopping = {}) {
  std::array parts{random_spectrum(t, 0), random_spectrum(t, 1)};
  for (Index m = 0; m < spin; ++m) {
    for (Index n = m; n < spin; ++n) parts[0][index_of(n, m, t)] = parts[1][index_of(n, m, t)] = 0;
  }
  const Series sums = spin_sums(grid, t, spin, parts[0], parts[1], t);
  Fields<Real> whole(2, grid.points());
  for (Index i = 0; i < whole.size(); ++i) {
    const std::complex<Real> value(spin > 0 ? -sums[i] : sums[i]);
    std::tie(whole(0, i), whole(1, i)) = std::pair(value.real(), value.imag());
  }
  const BasicSpherePlan<Real> plan(grid, t, MPI_COMM_WORLD, {.threads = 1, .spin = spin});
  auto values = plan.make_values(2);
  auto x = plan.make_spectral(2);
  plan.scatter(whole, values);
  const Fit fit = worst_of(plan.least_squares(as_parts(values.slice(0, 2), spin),
                                              as_parts(x.slice(0, 2), spin), stopping));
  Fields<std::complex<Real>> got(2, ssize(parts[0]));
  for (int root = 0; root < make_world().size(); ++root) plan.gather(x, got, root);
  parts[0].insert(parts[0].end(), parts[1].begin(), parts[1].end());
  return {relative_error(flat(got), parts[0]), fit};
}

TEST(LeastSquares, RecoversTwiceNsideOnHealpix) {
  for (const Index spin : {0, 2}) {
    const auto [error, fit] = error_of_fit<double>(Grid::parse("H16"), 32, spin);
    EXPECT_LE(error, 9e-16);
    EXPECT_LE(fit.residual, 9e-16);
    EXPECT_LE(fit.iterations, 12);
    EXPECT_TRUE(fit.converged);
    const auto [in_float, float_fit] = error_of_fit<float>(Grid::parse("H8"), 16, spin);
    EXPECT_LE(in_float, 3.5e-7);
    EXPECT_TRUE(float_fit.converged);
  }
}

TEST(LeastSquares, RecoversASeriesOnUnevenRings) {
  Random random(1);
  std::vector<sagitta::Ring> rings;
  for (Index i = 0; i < 30; ++i)
    rings.push_back(
        {static_cast<double>(6 * i - 87 + 2 * random.real()), 33 + random.below(9), 10.0 * i});
  const auto [error, fit] = error_of_fit<double>(Grid(rings), 16, 0);
  EXPECT_LE(error, 1.5e-15);
  EXPECT_TRUE(fit.converged);
}

TEST(LeastSquares, StopsAtItsToleranceOrItsLastIteration) {
  const Grid grid = Grid::parse("H8");
  const auto [error, fit] = error_of_fit<double>(grid, 16, 0, {.tolerance = 1e-6});
  EXPECT_LE(error, 1e-6);
  EXPECT_GT(error, 1e-10);
  EXPECT_TRUE(fit.converged);
  const Fit cut = error_of_fit<double>(grid, 16, 0, {.iterations = 2}).second;
  EXPECT_EQ(cut.iterations, 2);
  EXPECT_FALSE(cut.converged);
  EXPECT_GT(cut.residual, fit.residual);
}

TEST(LeastSquares, FitsAWindowWhateverTheTruncation) {
  const Fit fit = error_of_fit<double>(Grid::window(15, {60, -30}, {15, 30}), 24, 0).second;
  EXPECT_LE(fit.residual, 1.3e-15);
  EXPECT_TRUE(fit.converged);
}

TEST(LeastSquares, HasAnAdjoint) {
  constexpr Index t = 8;
  const SpherePlan plan(Grid::parse("H4:nested"), t, MPI_COMM_SELF, {.radius = 3});
  const auto f = random_fields<double>(3, plan.values_size(), 1);
  const auto y = random_fields<Complex>(3, plan.spectral_size(), 2);
  auto x = plan.make_spectral(3);
  auto g = plan.make_values(3);
  plan.least_squares(as_set(f.slice(0, 3), 1, 1, Map::analysis), as_set(x.slice(0, 3), 1, 1));
  const Fit fit = worst_of(plan.least_squares_adjoint(as_set(y.slice(0, 3), 1, 1),
                                                      as_set(g.slice(0, 3), 1, 1, Map::analysis)));
  EXPECT_TRUE(fit.converged);
  Long on_grid = 0;
  Long on_spectra = 0;
  for (Index i = 0; i < 3 * f.size(); ++i) on_grid += Long{f.data()[i]} * g.data()[i];
  for (Index i = 0; i < 3 * x.size(); ++i)
    on_spectra += (i % x.size() <= t ? 1 : 2) * real(x.data()[i] * conj(y.data()[i]));
  EXPECT_LE(abs(on_grid / on_spectra - 1), 1.9e-15);
}

TEST(LeastSquares, RefusesBadArgumentsOnEveryRank) {
  const SpherePlan plan = plan_to_fit(Grid::window(15, {60, -30}, {15, 30}), 3);
  auto f = plan.make_values(2);
  auto x = plan.make_spectral(2);
  const auto fit = [&](Stopping stopping) {
    plan.least_squares({.scalars = f}, {.scalars = x}, stopping);
  };
  expect_shared_error("the tolerance", [&] { fit({.tolerance = is_last_rank() ? NAN : 0.0}); });
  expect_shared_error("iterations", [&] { fit({.iterations = -1}); });
  expect_shared_error("spectral",
                      [&] { plan.least_squares({.scalars = f}, {.scalars = x.slice(0, 1)}); });
  expect_shared_error("only a part",
                      [&] { plan.least_squares_adjoint({.scalars = x}, {.scalars = f}); });
}

}  // namespace
}  // namespace sagitta::reference
