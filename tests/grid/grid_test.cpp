#include "sagitta/grid.hpp"

#include <gmock/gmock.h>

#include <random>

#include <cmath>
#include <numbers>

#include "grid/classic_grids.hpp"
#include "grid/kind.hpp"

namespace sagitta {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Grid, NamesGiveTheirPublishedSizes) {
  struct Case {
    const char* name;
    Index rings;
    Index points;
    Index max_truncation;
    bool full;
  };
  for (const Case& c : {
           Case{"F1", 2, 8, 1, true},
           Case{"F640", 1280, 3'276'800, 1279, true},
           Case{"O1", 2, 40, 1, true},
           Case{"O2", 4, 88, 1, false},
           Case{"O1280", 2560, 6'599'680, 1279, false},
           Case{"O32000", 64000, 4'097'152'000, 31999, false},
           Case{"N80", 160, 35'718, 159, false},
           Case{"N320", 640, 542'080, 639, false},
           Case{"N640", 1280, 2'140'702, 1279, false},
           Case{"gauss:1x1", 1, 1, 0, true},
           Case{"gauss:7x14", 7, 98, 6, true},
           Case{"gauss:10x8", 10, 80, 3, true},
           Case{"centred:180x360", 180, 64'800, 179, true},
           Case{"latlon:2x5", 2, 10, 0, true},
           Case{"latlon:721x1440", 721, 1'038'240, 719, true},
       }) {
    SCOPED_TRACE(c.name);
    const Grid grid = Grid::parse(c.name);
    EXPECT_EQ(grid.name(), c.name);
    EXPECT_EQ(grid.rings(), c.rings);
    EXPECT_EQ(grid.points(), c.points);
    EXPECT_EQ(grid.max_truncation(), c.max_truncation);
    EXPECT_EQ(grid.is_full(), c.full);
  }
}

TEST(Grid, IsNamedByItsPoints) {
  EXPECT_EQ(Grid::parse("gauss:96x192").name(), "F48");
  EXPECT_EQ(Grid(Grid::Latitudes::gaussian, {20, 24, 24, 20}).name(), "O2");
  const Grid other(Grid::Latitudes::gaussian, {4, 6, 5, 4});
  EXPECT_EQ(other.name(), "reduced gauss:4 (19 points)");
  EXPECT_EQ(other.max_truncation(), 2);
  for (const Index n : classic_grid_numbers()) {
    const std::string name = "N" + std::to_string(n);
    const Grid grid = Grid::parse(name);
    EXPECT_EQ(grid.name(), name);
    EXPECT_EQ(grid.ring_points(n), 4 * n);
  }
}

void expect_refusal(const std::string& name, const std::string& reason) {
  EXPECT_THAT([&] { Grid::parse(name); }, ThrowsMessage<Error>(HasSubstr(reason))) << name;
}

TEST(Grid, RefusesBadNames) {
  for (const char* name : {"", "F", "f8", "X8", "F-1", "F+1", "O8 ", "O1.5", "gauss", "gauss:8",
                           "gauss:x8", "gauss:8x", "gauss:8x8x8", "centered:4x8"}) {
    expect_refusal(name, "use F<N>");
  }
  for (const char* name : {"F0", "O500001", "N99999999999999999999999", "gauss:0x4", "gauss:4x0",
                           "latlon:4294967297x4", "centred:4x9223372036854775807"}) {
    expect_refusal(name, "must be from 1 to");
  }
  expect_refusal("N33", "N32 N48 N64");
  expect_refusal("latlon:1x8", "at least 2 rings");
}

TEST(Grid, AChangedNameIsRefusedOrNamesItself) {
  const std::array<std::string, 6> names{"F12",       "O7",          "N32",
                                         "gauss:5x9", "latlon:7x12", "centred:3x4"};
  const std::string letters = std::string("0123456789x:+-. FONe\xff") + '\0';
  std::mt19937 random(1);
  Index accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string name = names[random() % names.size()];
    for (auto edits = 1 + random() % 2; edits > 0; --edits) {
      const std::size_t place = random() % (name.size() + 1);
      const std::size_t removed = random() % 2;
      name.replace(place, removed, random() % 2, letters[random() % letters.size()]);
    }
    std::optional<Grid> grid;
    try {
      grid = Grid::parse(name);
    } catch (const Error&) {
      continue;
    }
    ++accepted;
    ASSERT_EQ(Grid::parse(grid->name()), grid) << name;
    ASSERT_EQ(name.find_first_of("+-. "), std::string::npos) << name;
  }
  EXPECT_GT(accepted, 300);
}

TEST(Grid, RefusesBadRings) {
  EXPECT_THROW(Grid(Grid::Latitudes::gaussian, {}), Error);
  EXPECT_THROW(Grid(Grid::Latitudes::gaussian, {4, 0}), Error);
  EXPECT_THROW(Grid(Grid::Latitudes::gaussian, {Index{1} << 62, Index{1} << 62}), Error);
}

TEST(Grid, HasLatitudesFromNorthToSouth) {
  EXPECT_THAT(Grid::parse("latlon:5x4").latitudes(), ElementsAre(90, 45, 0, -45, -90));
  EXPECT_THAT(Grid::parse("centred:3x4").latitudes(), ElementsAre(60, 0, -60));
  EXPECT_THAT(Grid::parse("centred:2x4").latitudes(), ElementsAre(45, -45));
  const auto gaussian = Grid::parse("gauss:3x4").latitudes();
  EXPECT_DOUBLE_EQ(gaussian[0], std::asin(std::sqrt(0.6)) * 180 / std::numbers::pi);
  EXPECT_EQ(gaussian[1], 0);
  EXPECT_FALSE(std::signbit(gaussian[1]));
  EXPECT_EQ(gaussian[2], -gaussian[0]);
}

TEST(Hemisphere, HasCorrectlyRoundedWeights) {
  const auto weights = [](const char* name) {
    return northern_hemisphere(Grid::parse(name)).weights;
  };
  EXPECT_THAT(weights("gauss:1x4"), ElementsAre(1));
  EXPECT_THAT(weights("gauss:3x4"), ElementsAre(5.0 / 18, 4.0 / 9));
  EXPECT_THAT(weights("centred:1x4"), ElementsAre(1));
  EXPECT_THAT(weights("centred:3x4"), ElementsAre(1.0 / 3, 1.0 / 3));
  EXPECT_THAT(weights("latlon:2x4"), ElementsAre(0.5));
  EXPECT_THAT(weights("latlon:3x4"), ElementsAre(0.25, 0.5));
  EXPECT_THAT(weights("latlon:4x4"), ElementsAre(1.0 / 6, 1.0 / 3));
}

TEST(Hemisphere, HasEquiangularColatitudesInDoubleDouble) {
  // Both are pi / 6.
  for (const auto& [name, ring] : {std::pair{"centred:9x4", 1}, std::pair{"latlon:13x4", 2}}) {
    const DoubleDouble angle = northern_hemisphere(Grid::parse(name)).colatitudes[ring];
    EXPECT_LT(abs(sin(angle) - 0.5).hi, 0x1p-106) << name;
  }
}

}  // namespace
}  // namespace sagitta
