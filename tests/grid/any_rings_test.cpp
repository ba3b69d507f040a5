#include <numbers>

#include "comparison.hpp"
#include "grid/healpix.hpp"
#include "mpi/world.hpp"

namespace sagitta {
namespace {

TEST(HealpixGrid, HasItsNamesAndItsFirstPixels) {
  const Grid grid = Grid::parse("H2");
  EXPECT_EQ(grid.name(), "H2");
  EXPECT_EQ(grid.points(), 48);
  EXPECT_EQ(grid.max_truncation(), 5);
  EXPECT_EQ(Grid::parse("H2:nested").name(), "H2:nested");
  EXPECT_NE(Grid::parse("H2:nested"), grid);
  const std::vector<Location> places = grid.locations();
  EXPECT_NEAR(std::sin(places[0].latitude * std::numbers::pi / 180), 11.0 / 12, 3e-16);
  EXPECT_EQ(places[0].longitude, 45);
  EXPECT_EQ(places[4].longitude, 22.5);
  EXPECT_EQ(places[12].longitude, 0);
  EXPECT_EQ(places[20], (Location{0, 22.5}));
  for (const char* name : {"H", "H0", "H3:nested", "H4:ring", "H:nested", "H-1"})
    EXPECT_THAT([&] { Grid::parse(name); }, fails_with("unknown grid"));
  EXPECT_THAT([] { Grid(Grid::Latitudes::healpix, {4, 8, 4}); }, fails_with("HEALPix"));
}

TEST(HealpixGrid, NestsFourChildrenAroundEachPixel) {
  const auto direction = [](Location place) {
    const double radians = std::numbers::pi / 180;
    const auto around = std::polar(std::cos(place.latitude * radians), place.longitude * radians);
    return std::array{around.real(), around.imag(), std::sin(place.latitude * radians)};
  };
  EXPECT_EQ(Grid::parse("H1:nested").locations(), Grid::parse("H1").locations());
  for (const Index nside : {1, 2, 4, 32}) {
    const auto parents = Grid::parse("H" + std::to_string(nside) + ":nested").locations();
    const auto children = Grid::parse("H" + std::to_string(2 * nside) + ":nested").locations();
    for (Index p = 0; p < ssize(parents); ++p) {
      // They go south, east, west, north.
      const Location* const child = &children[4 * p];
      ASSERT_LT(child[0].latitude, parents[p].latitude);
      ASSERT_GT(std::remainder(child[1].longitude - parents[p].longitude, 360), 0);
      ASSERT_LT(std::remainder(child[2].longitude - parents[p].longitude, 360), 0);
      ASSERT_GT(child[3].latitude, parents[p].latitude);
      for (Index k = 0; k < 4; ++k) {
        const auto [a, b] = std::pair(direction(child[k]), direction(parents[p]));
        ASSERT_LT(std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]), 0.6 / nside);
      }
    }
  }
}

TEST(HealpixGrid, ABandOfRingsIsTheRunsOfItsPixels) {
  constexpr Index nside = 8;
  const Grid grid = Grid::parse("H8:nested");
  const std::vector<Location> places = grid.locations();
  const std::vector<double> latitudes = grid.latitudes();
  for (const Range rings : {Range{0, 31}, {0, 1}, {5, 19}, {15, 16}, {22, 31}, {7, 7}}) {
    std::vector<Index> expected;
    for (Index pixel = 0; pixel < grid.points(); ++pixel) {
      const Index ring = ring_of_nested_pixel(nside, pixel);
      ASSERT_EQ(latitudes.at(ring), places[pixel].latitude);
      if (rings.contains(ring)) expected.push_back(pixel);
    }
    std::vector<Index> got;
    for (const Range run : nested_runs(nside, rings))
      std::ranges::copy(indices(run), std::back_inserter(got));
    EXPECT_EQ(got, expected);
  }
}

TEST(GivenRings, AWindowHasBothEndsAndMirrorsExactly) {
  const Grid grid = Grid::window(0.1, {0.7, 359.8}, {-0.3, 0.35});
  EXPECT_EQ(grid.latitudes(),
            (std::vector{0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0, -0.1, -0.2, -0.3}));
  EXPECT_EQ(grid.ring_points(0), 6);
  EXPECT_NEAR(grid.locations().back().longitude, 360.3, 1e-13);
  EXPECT_EQ(grid.max_truncation(), -1);
  EXPECT_EQ(Grid::window(1.0 / 12, {1, 0}, {0, 2}).points(), 13 * 25);
  EXPECT_EQ(Grid::window(0.11, {1.1, 0}, {0, 0}).points(), 11);
  EXPECT_EQ(Grid::window(2, {90, -180}, {-90, 178}).max_truncation(), 89);
  EXPECT_EQ(Grid::window(2, {60, -180}, {-60, 178}).max_truncation(), -1);
  EXPECT_EQ(Grid::window(2, {45, -180}, {45, 178}).max_truncation(), -1);
}

TEST(GivenRings, HaveTheAreaThatIsNearest) {
  const std::vector<double> weights = Grid({{-60, 3}, {60, 4}, {0, 5}, {0, 2}}).weights();
  EXPECT_LE(largest_difference(weights, std::vector{0.25, 0.25, 0.25, 0.25}), 1e-16);
}

TEST(GivenRings, BadOnesAreRefusedWithTheCause) {
  const auto one = [](Ring ring) { return [=] { Grid(std::vector{ring}); }; };
  EXPECT_THAT(one({90.5, 4}), fails_with("latitude from -90 to 90, not 90.5"));
  EXPECT_THAT(one({NAN, 4}), fails_with("latitude"));
  EXPECT_THAT(one({0, 0}), fails_with("points, not 0"));
  EXPECT_THAT(one({0, 4, INFINITY}), fails_with("finite longitude"));
  EXPECT_THAT(one({0, 4, 0, -1}), fails_with("step must be above 0"));
  EXPECT_THAT(one({0, 4, 0, NAN}), fails_with("step must be above 0"));
  EXPECT_THAT(one({0, 4, 0, 0.0833333}), fails_with("no simple fraction"));
  EXPECT_THAT(one({0, 4, 0, 1e-300}), fails_with("step"));
  EXPECT_THAT([] { Grid(std::vector<Ring>()); }, fails_with("rings, not 0"));
  EXPECT_THAT([] { Grid::window(1, {10, 0}, {20, 5}); }, fails_with("lies south"));
  EXPECT_THAT([] { Grid::window(1, {10, 0}, {0, 361}); }, fails_with("at most 360"));
  EXPECT_THAT([] { ifs_highest_orders(Grid::parse("H4"), 3); }, fails_with("not defined"));
}

}  // namespace
}  // namespace sagitta
