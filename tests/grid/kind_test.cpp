#include "grid/kind.hpp"

#include "mpi/world.hpp"
#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

TEST(GridKind, EachAgreesWithItsNodesAndItsName) {
  for (const GridKind* kind : grid_kinds()) {
    for (const Index rings : {2, 7, 12}) {
      SCOPED_TRACE(std::string(kind->prefix()) + std::to_string(rings));
      const Grid grid = Grid::parse(std::string(kind->prefix()) + std::to_string(rings) + "x99");
      EXPECT_EQ(&kind_of(grid), kind);
      EXPECT_EQ(grid.latitudes().front() == 90, kind->has_poles());
      EXPECT_EQ(grid.max_truncation(), kind->max_degree(rings));
      EXPECT_EQ(ssize(kind->northern_hemisphere(rings).colatitudes), ceil_div(rings, 2));
    }
  }
}

TEST(GridKind, AnUnknownOneIsRefused) {
  EXPECT_THAT(
      [] {
        Grid(static_cast<Grid::Latitudes>(99), {4, 4});
      },
      fails_with("no kind of latitudes has the number 99"));
}

/// Gaussian rings, of which ring r starts r points further east.
class TwistedKind final : public GridKind {
 public:
  static constexpr Index kPoints = 32;

  Grid::Latitudes label() const override { return Grid::Latitudes::gaussian; }
  std::string_view prefix() const override { return "twisted:"; }
  bool has_poles() const override { return false; }
  Hemisphere northern_hemisphere(Index rings) const override {
    return gaussian_kind().northern_hemisphere(rings);
  }
  double first_longitude(Index ring, Index /*rings*/) const override {
    return (2 * kPi * ring / kPoints).hi;
  }
  std::vector<double> mean_weights(Index rings) const override {
    return gaussian_kind().mean_weights(rings);
  }
  Index max_degree(Index rings) const override { return rings - 1; }
  std::optional<Interpolant> interpolant(Index /*rings*/) const override { return {}; }
};

TEST(GridKind, TheEngineStartsEachRingAtItsFirstLongitude) {
  constexpr Index t = 15;
  constexpr Index points = TwistedKind::kPoints;
  const Grid grid = Grid::parse("F8");
  const TwistedKind kind;
  SphereTransform<double> plan(std::make_shared<SphereGeometry>(grid, t, Options(), kind),
                               std::make_shared<Communicator>(MPI_COMM_SELF, 1 << 20), {}, {}, {});
  const Series x = random_spectrum(t);
  Vector expected = direct_synthesis(grid, t, x);
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const auto row = expected.begin() + ring * points;
    std::rotate(row, row + ring, row + points);
  }
  std::vector<Complex> spectral(x.begin(), x.end());
  std::vector<double> values(grid.points(), NAN);
  plan.to_values(Map::synthesis, {.scalars = one_field(spectral)}, {.scalars = one_field(values)});
  EXPECT_LE(relative_error(Vector(values.begin(), values.end()), expected), 1.4e-15);
  values.assign(expected.begin(), expected.end());
  plan.to_spectral(Map::analysis, {.scalars = one_field(values)}, {.scalars = one_field(spectral)});
  EXPECT_LE(relative_error(Series(spectral.begin(), spectral.end()), x), 1.4e-15);
}

}  // namespace
}  // namespace sagitta::reference
