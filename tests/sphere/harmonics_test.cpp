#include "sagitta/harmonics.hpp"

#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

TEST(Harmonics, LegendreValuesMatchTheRecurrence) {
  for (const auto& [name, degree] : {std::pair{"gauss:7x1", 9}, {"latlon:10x1", 4}, {"F60", 700}}) {
    const Grid grid = Grid::parse(name);
    for (const Index order : {0, 1, 2, degree / 2, degree - 1, degree}) {
      const Fields<double> values = legendre_values(grid, order, degree);
      Vector expected(values.fields() * grid.rings());
      for (Index ring = 0; ring < grid.rings(); ++ring) {
        const Vector p = Legendre(order, degree).at(ring_of(grid, ring).colatitude);
        for (Index k = 0; k < ssize(p); ++k) expected[k * grid.rings() + ring] = p[k];
      }
      EXPECT_LE(relative_difference(flat(values), expected), 1e-15) << name << ", " << order;
    }
  }
  EXPECT_THROW(legendre_values(Grid::parse("F2"), 3, 2), Error);
}

// With nothing in the last degree, U and V are whole.
TEST(Harmonics, SpectralWindsAreTheWindsTimesTheCosine) {
  constexpr Index t = 12;
  const Grid grid = Grid::parse("F8");
  const SpherePlan plan(grid, t, MPI_COMM_SELF, {.radius = 3});
  auto x = random_fields<Complex>(4, plan.spectral_size(), 1);
  for (Index m = 0; m <= t; ++m) x(0, index_of(t, m, t)) = x(1, index_of(t, m, t)) = 0;
  spectral_winds(t, plan.orders(), 3, x.slice(0, 1), x.slice(1, 1), x.slice(2, 1), x.slice(3, 1));
  auto winds = plan.make_values(2);
  auto scaled = plan.make_values(2);
  plan.synthesize(
      {.scalars = x.slice(2, 2), .vorticity = x.slice(0, 1), .divergence = x.slice(1, 1)},
      {.scalars = scaled, .u = winds.slice(0, 1), .v = winds.slice(1, 1)});
  for (Index j = 0; j < grid.points(); ++j) {
    for (const Index f : {0, 1}) winds(f, j) *= sin(ring_of(grid, j / 32).colatitude).rounded();
  }
  EXPECT_LE(relative_difference(flat(scaled), flat(winds)), 1e-15);
  EXPECT_THROW(spectral_winds(t, plan.orders().first(2), 3, x, x, x, x), Error);
}

}  // namespace
}  // namespace sagitta::reference
