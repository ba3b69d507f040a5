#include "io/grib/message.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

using testing::ElementsAre;

/// On latlon:7x12, with each point's position as ecCodes sees it.
GribMessage latlon(int edition, Index scanning_mode = 0, double west = 0) {
  GribMessage message = GribMessage::from_sample("regular_ll_pl_grib" + std::to_string(edition));
  const double sign = scanning_mode & 0x40 ? -1 : 1;
  const double east = west + 330;
  message.set_integer("Ni", 12);
  message.set_integer("Nj", 7);
  message.set_integer("scanningMode", scanning_mode);
  message.set_real("iDirectionIncrementInDegrees", 30);
  message.set_real("jDirectionIncrementInDegrees", 30);
  message.set_real("latitudeOfFirstGridPointInDegrees", 90 * sign);
  message.set_real("latitudeOfLastGridPointInDegrees", -90 * sign);
  message.set_real("longitudeOfFirstGridPointInDegrees", scanning_mode & 0x80 ? east : west);
  message.set_real("longitudeOfLastGridPointInDegrees", scanning_mode & 0x80 ? west : east);
  message.set_integer("bitsPerValue", 24);
  std::vector<double> values = random_numbers(84);
  message.set_reals("values", values);
  std::vector<double> points(3 * values.size());
  message.get("latLonValues", points);
  for (Index i = 0; i < 84; ++i) values[i] = position_code(points[3 * i], points[3 * i + 1]);
  message.set_reals("values", values);
  return message;
}

std::string bytes(const GribMessage& message) { return std::string(message.bytes()); }

using Grib = Scratch;

TEST_F(Grib, UndoesScanningModesAndShifts) {
  for (const int edition : {1, 2}) {
    for (Index mode = 0; mode < 0x100; mode += 0x20) {
      for (const auto& [west, rest] : {std::pair{0, 0}, {-180, 0}, {15, 15}, {-170, 10}}) {
        SCOPED_TRACE(testing::Message() << "GRIB " << edition << " mode " << mode << " " << west);
        const Path file = save("a", bytes(latlon(edition, mode, west)));
        const Space space = Input(file, {}).contents().space();
        EXPECT_EQ(space.grid, Grid::parse("latlon:7x12"));
        EXPECT_NEAR(space.first_longitude, rest, 2e-14);
        EXPECT_LE(largest_difference(load(file, {}), position_codes(space)), 3e-5);
      }
    }
  }
}

TEST_F(Grib, UndoesAlternatingLines) {
  for (const Index mode : {0x00, 0x60, 0x80}) {
    GribMessage message = latlon(2, mode);
    std::vector<double> values(84);
    message.get("values", values);
    const Index line = mode & 0x20 ? 7 : 12;
    for (Index i = line; i < 84; i += 2 * line) std::reverse(&values[i], &values[i] + line);
    message.set_reals("values", values);
    message.set_integer("scanningMode", mode | 0x10);
    EXPECT_LE(largest_difference(load(save("a", bytes(message)), {}),
                                 position_codes(Space::of(Grid::parse("latlon:7x12")))),
              3e-5);
  }
}

TEST_F(Grib, ReadsAReducedGridFromTheDateLine) {
  GribMessage message = GribMessage::from_sample("reduced_gg_pl_32_grib2");
  const Space space = Space::of(Grid::parse("N32"));
  message.set_real("longitudeOfFirstGridPointInDegrees", 180);
  message.set_real("longitudeOfLastGridPointInDegrees", 179.99);
  message.set_integer("bitsPerValue", 24);
  std::vector<double> values = position_codes(space);
  for (Index ring = 0; ring < 64; ++ring) {
    double* const first = &values[space.grid->ring_offset(ring)];
    const Index points = space.grid->ring_points(ring);
    std::rotate(first, first + (points + 1) / 2, first + points);
  }
  message.set_reals("values", values);
  EXPECT_LE(largest_difference(load(save("a", bytes(message)), {}), position_codes(space)), 4e-5);
}

TEST_F(Grib, ClassicGridsAreThoseOfTheSamples) {
  for (const int n : {32, 48, 64, 80, 96, 128, 160, 200, 256, 320, 400, 512, 640, 1024, 1280}) {
    const auto sample = GribMessage::from_sample("reduced_gg_pl_" + std::to_string(n) + "_grib2");
    const Grid named = Grid::parse("N" + std::to_string(n));
    EXPECT_EQ(named, Grid(Grid::Latitudes::gaussian, sample.integers("pl"))) << n;
    EXPECT_EQ(Input(save("a", bytes(sample)), {}).contents().space().grid, named) << n;
  }
}

TEST_F(Grib, SkipsOtherBytesAndSelectsByName) {
  GribMessage z = latlon(2);
  z.set_text("shortName", "z");
  const std::string spectral = bytes(GribMessage::from_sample("sh_pl_grib1"));
  const Path file = save("a", "A GRIB bulletin\r\n" + bytes(z) + std::string(5000, '\0') +
                                  spectral + bytes(z) + "end");
  EXPECT_EQ(Input(file, {Kind::values, {"z"}}).contents().fields(), 2);
  EXPECT_EQ(Input(file, {Kind::coefficients, {"t"}}).contents().space(), Space::of(63));
  EXPECT_TRUE(is_refused(file, {}, "'t' holds spectral coefficients"));
  EXPECT_TRUE(is_refused(file, {Kind::values, {"z", "q"}}, "'q'; the file has z, t"));
}

TEST_F(Grib, ReadsEachFieldOfAMessage) {
  GribMessage other = latlon(2);
  other.set_text("shortName", "z");
  const std::vector<double> values = random_numbers(84);
  other.set_reals("values", values);
  // The second field repeats sections 4 to 7.
  std::string both = bytes(latlon(2));
  both.replace(both.size() - 4, 4, bytes(other).substr(other.integer("offsetSection4")));
  both[14] = static_cast<char>(both.size() / 256);
  both[15] = static_cast<char>(both.size() % 256);
  EXPECT_EQ(Input(save("a", both), {}).contents().fields(), 2);
  EXPECT_LE(largest_difference(load(path("a"), {Kind::values, {"z"}}), values), 1.5e-7);
}

TEST_F(Grib, RefusesOrFillsMissingValues) {
  GribMessage message = latlon(2);
  std::vector<double> values(84, 9999);
  message.set_reals("values", values);
  EXPECT_EQ(load(save("a", bytes(message)), {}), values);

  values = random_numbers(84);
  values[3] = values[50] = 9999;
  message.set_integer("bitmapPresent", 1);
  message.set_reals("values", values);
  EXPECT_TRUE(is_refused(save("a", bytes(message)), {}, "2 of its 84 numbers are missing"));
  EXPECT_EQ(load(path("a"), {.fill = 7})[50], 7);
}

TEST_F(Grib, RefusesWithTheCause) {
  const auto changed = [&](GribMessage message, const char* key, Index value) {
    message.set_integer(key, value);
    return save("a", bytes(message));
  };
  const auto sample = GribMessage::from_sample;
  const Request spectral{Kind::coefficients};
  EXPECT_TRUE(is_refused(changed(latlon(1), "latitudeOfLastGridPoint", 0), {}, "from 90 to 0"));
  EXPECT_TRUE(is_refused(changed(latlon(1), "longitudeOfLastGridPoint", 30000), {}, "regional"));
  EXPECT_TRUE(is_refused(changed(latlon(2), "scanningMode", 8), {}, "scanning mode 8"));
  EXPECT_TRUE(is_refused(changed(latlon(2), "scanningMode", 0x40), {}, "contradicts"));
  EXPECT_TRUE(is_refused(changed(latlon(2), "Nj", 100000), {}, "84 values"));
  EXPECT_TRUE(is_refused(changed(sample("sh_pl_grib2"), "M", 30), spectral, "not triangular"));
  EXPECT_TRUE(is_refused(save("a", bytes(sample("rotated_ll_pl_grib2"))), {}, "rotated_ll"));
  EXPECT_TRUE(is_refused(save("a", bytes(latlon(1))), {.grid = "F4"}, "--grid says"));
}

TEST_F(Grib, AStepInUnknownUnitsGivesNoTime) {
  GribMessage message = latlon(2);
  message.set_integer("forecastTime", 72);
  std::string changed = bytes(message);
  changed[message.integer("offsetSection4") + 17] = '\xff';
  EXPECT_EQ(Input(save("a", changed), {}).contents().labels[0].coordinates.size(), 1U);
}

TEST_F(Grib, RefusesAFileCutAnywhere) {
  for (const int edition : {1, 2}) {
    const std::string message = bytes(latlon(edition));
    for (std::size_t length = 1; length < message.size(); length += length < 20 ? 1 : 23) {
      EXPECT_TRUE(is_refused(save("a", message + message.substr(0, length)), {}, "cut off"));
    }
  }
}

TEST_F(Grib, OutputKeepsTheProduct) {
  GribMessage source = GribMessage::from_sample("sh_pl_grib1");
  source.set_text("shortName", "z");
  source.set_integer("level", 500);
  source.set_integer("dataDate", 20240229);
  const Space space = Space::of(Grid::parse("O8"));
  const Contents contents{space,
                          Input(save("in", bytes(source)), {Kind::coefficients}).contents().labels};
  const Path netcdf = save("a.nc", contents, position_codes(space));

  for (const Contents& labelled : {contents, Input(netcdf, {}).contents()}) {
    for (const int edition : {1, 2}) {
      const auto written = GribMessage::from_bytes(
          bytes_of(save("a.grib" + std::to_string(edition), labelled, position_codes(space))));
      EXPECT_EQ(written.integer("edition"), edition);
      std::vector<std::string> keys;
      for (const char* key : {"shortName", "typeOfLevel", "level", "validityDate", "gridName"}) {
        keys.push_back(written.text(key));
      }
      EXPECT_THAT(keys, ElementsAre("z", "isobaricInhPa", "500", "20240229", "O8"));
      std::vector<double> points(3 * space.size());
      written.get("latLonValues", points);
      for (Index i = 0; i < ssize(points); i += 3) {
        ASSERT_NEAR(points[i + 2], position_code(points[i], points[i + 1]), 4e-5);
      }
    }
  }
}

using SlowGrib = Scratch;

TEST_F(SlowGrib, ReadsEditionOneBeyondItsLengthField) {
  const Space space = Space::of(Grid::parse("O1280"));
  const Contents contents{space, Input(save("in", bytes(latlon(1))), {}).contents().labels};
  const std::vector<double> values = random_numbers(space.size());
  const Path file = save("a.grib1", contents, values);
  ASSERT_GT(file_size(file), 1U << 24);
  EXPECT_LE(largest_difference(load(file, {}), values), 1.5e-7);
}

}  // namespace
}  // namespace sagitta::io
