#include "io/output.hpp"

#include <cmath>

#include "io/labels/calendar.hpp"
#include "io/netcdf/hypercube.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

using testing::ElementsAre;
using Outputs = Scratch;

TEST_F(Outputs, EveryFormatGivesBackEverySpace) {
  std::vector<Space> spaces;
  for (const Index truncation : {0, 1, 2, 20, 21, 22, 70}) spaces.push_back(Space::of(truncation));
  for (const char* name : {"F1", "F5", "O3", "N32", "gauss:6x7", "latlon:2x1", "latlon:8x13",
                           "centred:2x4", "centred:7x12"}) {
    spaces.push_back(Space::of(Grid::parse(name)));
  }
  for (const Space& space : spaces) {
    std::vector<double> data = random_numbers(2 * space.size());
    for (Index n = 0; !space.grid && n <= space.truncation; ++n) {
      data[2 * n + 1] = data[space.size() + 2 * n + 1] = 0;
    }
    const Request request{space.kind(), {}, space.name()};
    for (const std::string name : {"a.npy", "a.nc", "a.grib"}) {
      SCOPED_TRACE(name + " " + space.name());
      const Path file = save(name, unnamed(space, 2), data);
      EXPECT_EQ(Input(file, request).contents().space(), space);
      EXPECT_LE(largest_difference(load(file, request), data), name == "a.grib" ? 3e-7 : 0);
    }
  }
}

TEST_F(Outputs, AFailureKeepsTheOlderFileAndLeavesNothing) {
  for (const std::string name : {"a.npy", "a.nc", "a.grib"}) {
    save(name, "older");
    {
      Output output(path(name), unnamed(Space::of(0), 2));
      output.write(std::vector{1.0, 0.0});
      EXPECT_THROW(output.write(std::vector{HUGE_VAL, 0.0}), Error);
      EXPECT_THROW(output.commit(), Error);
    }
    EXPECT_EQ(bytes_of(path(name)), "older");
  }
  EXPECT_THROW(Output(path("a.txt"), unnamed(Space::of(0))), Error);
  EXPECT_THROW(Output(path("b.grib"), unnamed(Space::of(Grid::parse("gauss:3x8")))), Error);
  EXPECT_THAT(listing(), ElementsAre("a.grib", "a.nc", "a.npy"));
}

TEST_F(Outputs, ALinkStaysALink) {
  std::filesystem::create_symlink(save("target", "older"), path("link.npy"));
  save("link.npy", unnamed(Space::of(0)), {1, 0});
  EXPECT_TRUE(is_symlink(path("link.npy")));
  EXPECT_THAT(load(path("target"), {Kind::coefficients}), ElementsAre(1, 0));
}

Label at(const char* name, double time, double level) {
  return {{name, {}}, {{{"time", {}}, time}, {{"level", {}}, level}}, {}};
}

TEST(Hypercubes, FieldsInAnyOrderFillOneArray) {
  const auto cubes =
      stack({at("t", 0, 850), at("q", 0, 850), at("t", 6, 500), at("t", 0, 500), at("t", 6, 850)});
  ASSERT_EQ(cubes.size(), 2U);
  EXPECT_THAT(cubes[0].arrays[0].numbers, ElementsAre(0, 6));
  EXPECT_THAT(cubes[0].arrays[1].numbers, ElementsAre(850, 500));
  EXPECT_EQ(cubes[0].places.at(3), 1);
  EXPECT_EQ(cubes[0].places.at(4), 2);
}

TEST(Hypercubes, GapsAndRepeatsStartNewArrays) {
  const auto cubes = stack({at("t", 0, 850), at("t", 0, 500), at("t", 6, 850), at("t", 0, 850)});
  ASSERT_EQ(cubes.size(), 3U);
  EXPECT_EQ(cubes[0].places.size(), 2U);
  EXPECT_TRUE(cubes[1].places.contains(2));
  EXPECT_TRUE(cubes[2].places.contains(3));
}

TEST(Calendar, KnowsTheCalendarsOfCf) {
  const auto moment = [](double value, const char* units, const char* calendar) {
    const auto instant = Instant::of({"time", {{"units", units}, {"calendar", calendar}}}, value);
    return instant ? std::optional(instant->date_time()) : std::nullopt;
  };
  EXPECT_EQ(Instant::of({20010909, 146})->seconds_since_1970(), 1e9 - 40);
  EXPECT_EQ(moment(36.5, "hours since 2020-2-28 00:00:0.0", ""), (DateTime{20200229, 1230}));
  EXPECT_EQ(moment(-1, "days since 1970-01-01T06:00:00Z", "gregorian"), (DateTime{19691231, 600}));
  EXPECT_EQ(moment(419, "days since 1970-01-01", "360_day"), (DateTime{19710230, 0}));
  EXPECT_EQ(moment(59, "days since 2000-01-01", "noleap"), (DateTime{20000301, 0}));
  EXPECT_EQ(moment(59, "days since 2001-01-01", "all_leap"), (DateTime{20010229, 0}));
  EXPECT_EQ(moment(59, "days since 1900-01-01", "julian"), (DateTime{19000229, 0}));
  EXPECT_EQ(moment(1, "days since 1582-10-04", "standard"), (DateTime{15821015, 0}));
  // The first time of the NCEP/NCAR reanalysis.
  EXPECT_EQ(moment(17067072, "hours since 1-1-1 00:00:0.0", ""), (DateTime{19480101, 0}));
  EXPECT_EQ(moment(20070323.5, "day as %Y%m%d.%f", ""), (DateTime{20070323, 1200}));
  EXPECT_FALSE(moment(1, "days since 1970-01-01", "martian"));
  EXPECT_FALSE(moment(1, "month", ""));
}

}  // namespace
}  // namespace sagitta::io
