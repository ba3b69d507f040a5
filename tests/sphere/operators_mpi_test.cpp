#include "mpi/world.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

constexpr double kRadius = 2;

class Operators : public testing::Test {
 protected:
  /// function(x, y, z) on the rank's points of the unit sphere.
  template <class Function>
  auto sampled(const Function& function) const {
    Fields<decltype(function(0.0, 0.0, 0.0))> values(1, plan.values_size());
    Index k = 0;
    for (const auto [first, count] : plan.points()) {
      for (Index point = first; point < first + count; ++point) {
        const double latitude = latitudes[point / 24] * std::numbers::pi / 180;
        const Complex xy = std::polar(std::cos(latitude), point % 24 * std::numbers::pi / 12);
        values(0, k++) = function(xy.real(), xy.imag(), std::sin(latitude));
      }
    }
    return values;
  }

  /// c0 + c1 (a harmonic of degree 1) + c3 (one of degree 3).
  Fields<Complex> harmonics(double c0, double c1, double c3) const {
    auto spectral = plan.make_spectral(1);
    plan.analyze(
        sampled([=](double x, double y, double z) { return c0 + c1 * (x + z) + c3 * x * y * z; }),
        spectral);
    return spectral;
  }

  template <class T>
  static void expect_near(const Fields<T>& got, const Fields<T>& expected, double tolerance) {
    ASSERT_EQ(got.size(), expected.size());
    for (Index k = 0; k < got.size(); ++k)
      EXPECT_LE(std::abs(got(0, k) - expected(0, k)), tolerance) << k;
  }

  const Grid grid = Grid::parse("F6");
  const std::vector<double> latitudes = grid.latitudes();
  const SpherePlan plan{grid, 9, MPI_COMM_WORLD, {.radius = kRadius}, scattered_layout(grid, 9)};
  Fields<Complex> out = plan.make_spectral(1);
};

TEST_F(Operators, HarmonicsAreTheirEigenfunctions) {
  plan.laplacian(harmonics(1, 1, 1), out);
  expect_near(out, harmonics(0, -0.5, -3), 4.5e-15);
  plan.inverse_laplacian(harmonics(1, 1, 3), out);
  expect_near(out, harmonics(0, -2, -1), 3e-16);
  out = harmonics(1, 2, 7);
  plan.solve_helmholtz(2, out, out);
  expect_near(out, harmonics(1, 1, 1), 2.3e-16);
  plan.filter(std::vector<double>{3, 2, 9, 0.5, 0, 0, 0, 0, 0, 0}, out, out);
  expect_near(out, harmonics(3, 2, 0.5), 9e-16);
  expect_shared_error("degree 1", [&] { plan.solve_helmholtz(-2, out, out); });
  expect_shared_error("10 degrees", [&] { plan.filter(std::vector{1.0}, out, out); });
}

TEST_F(Operators, TheStreamFunctionAndThePotentialGiveTheWindBack) {
  const Fields<Complex> vorticity = harmonics(0, 1, 2);
  const Fields<Complex> divergence = harmonics(0, -3, 1);
  auto potentials = plan.make_spectral(2);
  plan.inverse_laplacian(vorticity, potentials.slice(0, 1));
  plan.inverse_laplacian(divergence, potentials.slice(1, 1));
  auto north = plan.make_values(2);
  auto east = plan.make_values(2);
  auto wind = plan.make_values(2);
  plan.synthesize(
      {potentials, vorticity, divergence},
      {.u = wind.slice(0, 1), .v = wind.slice(1, 1), .scalars_north = north, .scalars_east = east});
  for (Index k = 0; k < wind.size(); ++k) {
    EXPECT_NEAR(wind(0, k), east(1, k) - north(0, k), 4e-15);
    EXPECT_NEAR(wind(1, k), east(0, k) + north(1, k), 4e-15);
  }
}

TEST_F(Operators, SpectraAndNormsAreMeanSquares) {
  const Fields<double> power = plan.power_spectra(harmonics(2, 1, 3));
  const std::array<double, 10> expected{4, 2.0 / 3, 0, 9.0 / 105};
  for (Index n = 0; n < 10; ++n) EXPECT_NEAR(power(0, n), expected[n], 3e-16);
  EXPECT_NEAR(plan.norms(harmonics(2, 1, 3))[0], std::sqrt(4 + 2.0 / 3 + 9.0 / 105), 4.5e-16);
  EXPECT_EQ(plan.norms(out)[0], 0);
  EXPECT_NEAR(plan.norms(harmonics(1e-150, 0, 0))[0] * 1e150, 1, 3e-16);
  EXPECT_TRUE(std::isnan(plan.norms(harmonics(NAN, 0, 0))[0]));
}

TEST_F(Operators, OrthonormalCoefficientsHaveTheCondonShortleyPhase) {
  // x + z = sqrt(4 pi / 3) Y(1,0) - 2 Re sqrt(2 pi / 3) Y(1,1)
  plan.to_orthonormal(harmonics(0, 1, 0), out);
  Fields<Complex> whole(1, 55);
  plan.gather(out, whole);
  if (make_world().rank() == 0) {
    EXPECT_NEAR(whole(0, 1).real(), std::sqrt(4 * std::numbers::pi / 3), 1e-15);
    EXPECT_NEAR(whole(0, 10).real(), -std::sqrt(2 * std::numbers::pi / 3), 5e-16);
  }
  plan.from_orthonormal(out, out);
  expect_near(out, harmonics(0, 1, 0), 1.5e-16);
}

TEST_F(Operators, AChangeOfTruncationCutsAndPads) {
  const SpherePlan coarse(Grid::parse("F2"), 2, MPI_COMM_WORLD);
  auto cut = coarse.make_spectral(1);
  plan.change_truncation(harmonics(1, 2, 3), coarse, cut);
  out = harmonics(7, 7, 7);
  coarse.change_truncation(cut, plan, out);
  expect_near(out, harmonics(1, 2, 0), 4e-16);
}

TEST_F(Operators, ComplexFieldsHaveNegativeOrders) {
  const Complex c(2, 3);
  const auto values = sampled([&](double x, double y, double z) {
    return c * z + Complex(x, y) + c * Complex(x, -y) * Complex(x, -y);
  });
  auto both = plan.make_spectral(2);
  plan.analyze_complex(values, both.slice(0, 1), both.slice(1, 1));
  Fields<Complex> whole(2, 55);
  plan.gather(both, whole);
  Fields<Complex> expected(2, 55);
  expected(0, index_of(1, 0, 9)) = c / std::sqrt(3);
  expected(0, index_of(1, 1, 9)) = std::sqrt(2.0 / 3);
  expected(1, index_of(2, 2, 9)) = c * std::sqrt(8.0 / 15);
  if (make_world().rank() == 0) {
    EXPECT_LE(relative_error(flat(whole), flat(expected)), 1.2e-15);
  }
  Fields<Complex> back(1, plan.values_size());
  plan.synthesize_complex(both.slice(0, 1), both.slice(1, 1), back);
  expect_near(back, values, 7e-15);
}

TEST(Weights, IntegratePolynomialsOfTheGridsDegree) {
  for (const char* name :
       {"F5", "gauss:5x3", "centred:9x4", "centred:10x4", "latlon:9x4", "latlon:10x4"}) {
    const Grid grid = Grid::parse(name);
    for (int power = 0; power <= 8; ++power) {
      double mean = 0;
      for (Index ring = 0; ring < grid.rings(); ++ring) {
        mean += grid.weights()[ring] *
                std::pow(std::sin(grid.latitudes()[ring] * std::numbers::pi / 180), power);
      }
      EXPECT_NEAR(mean, power % 2 == 0 ? 1.0 / (power + 1) : 0, 5e-16) << name << ", " << power;
    }
  }
  EXPECT_THAT(Grid::parse("centred:1x1").weights(), testing::ElementsAre(1));
  EXPECT_THAT(Grid::parse("latlon:2x1").weights(), testing::ElementsAre(0.5, 0.5));
}

}  // namespace
}  // namespace sagitta::reference
