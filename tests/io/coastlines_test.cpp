#include "io/plot/coastlines.hpp"

#include <bit>
#include <cmath>

#include "io/scoped_variable.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

/// Maps of 10 degrees to a pixel, with a margin of 2 pixels on the left and 1 above.
class Coastlines : public Scratch {
 protected:
  /// Longitudes and latitudes in turn.
  using Part = std::vector<double>;
  static constexpr int kPolyline = 3;
  static constexpr int kPolygon = 5;

  static std::string little(std::uint64_t number, int count = 4) {
    std::string bytes;
    for (int i = 0; i < count; ++i) bytes += static_cast<char>(number >> 8 * i);
    return bytes;
  }

  static std::string big(std::uint64_t number) {
    std::string bytes = little(number);
    std::ranges::reverse(bytes);
    return bytes;
  }

  /// A null shape and one other, by ESRI's description of the format.
  static std::string shapefile(int type, const std::vector<Part>& parts) {
    std::string starts;
    std::string points;
    for (const Part& part : parts) {
      starts += little(points.size() / 16);
      for (const double x : part) points += little(std::bit_cast<std::uint64_t>(x), 8);
    }
    const std::string shape = little(type) + std::string(32, '\0') + little(parts.size()) +
                              little(points.size() / 16) + starts + points;
    const std::string records =
        big(1) + big(2) + little(0) + big(2) + big(shape.size() / 2) + shape;
    return big(9994) + std::string(20, '\0') + big(50 + records.size() / 2) + little(1000) +
           little(type) + std::string(64, '\0') + records;
  }

  static std::string map_with(const char* variable, double west = 0) {
    const ScopedVariable named("SAGITTA_COASTLINES", variable);
    Picture picture(40, 20);
    draw_coastlines(picture, 2, 1, 36, 18, west);
    return picture.png();
  }

  std::string map_of(const std::string& bytes, double west = 0) const {
    return map_with(save("coast.shp", bytes).c_str(), west);
  }

  /// Rectangles of ink, as the rows and columns of the map.
  static std::string inked(const std::vector<std::array<Index, 4>>& rectangles) {
    Picture picture(40, 20);
    for (const auto& [top, bottom, left, right] : rectangles)
      picture.fill({top + 1, bottom + 1}, {left + 2, right + 2}, kInk);
    return picture.png();
  }
};

TEST_F(Coastlines, LieAtTheirPlacesAndWrapRound) {
  const std::string file = shapefile(kPolyline, {{-25, 45, 35, 45, 35, 15}, {95, 5, 115, -15}});
  EXPECT_EQ(map_of(file), inked({{4, 5, 33, 36},
                                 {4, 5, 0, 4},
                                 {4, 8, 3, 4},
                                 {8, 9, 9, 10},
                                 {9, 10, 10, 11},
                                 {10, 11, 11, 12}}));
  EXPECT_EQ(map_of(shapefile(kPolyline + 10, {{175, 45, -165, 45}}), -180),
            inked({{4, 5, 35, 36}, {4, 5, 0, 2}}));
}

TEST_F(Coastlines, LeaveOutTheCutsOfPolygons) {
  const Part antarctica{-180,    -65, -60,     -65, 60,      -65,  180,     -65,  180,
                        -89.999, 60,  -89.999, -60, -89.999, -180, -89.999, -180, -65};
  EXPECT_EQ(map_of(shapefile(kPolygon, {antarctica})), inked({{15, 16, 0, 36}}));
  EXPECT_EQ(map_of(shapefile(kPolyline, {{180, 15, 180, -15}})), inked({{7, 11, 18, 19}}));
}

TEST_F(Coastlines, AreInstalledOnesUnlessTurnedOff) {
  EXPECT_EQ(map_with(""), inked({}));
  const char* const installed = "/usr/share/magics/110m/ne_110m_land.shp";
  if (!std::filesystem::exists(installed)) GTEST_SKIP() << "Magics' data are not installed";
  EXPECT_EQ(map_with(nullptr), map_with(installed));
  EXPECT_NE(map_with(nullptr), inked({}));
}

TEST_F(Coastlines, RefuseADamagedFile) {
  const auto is_refused_for = [&](const std::string& cause) {
    return testing::ThrowsMessage<Error>(
        testing::AllOf(testing::HasSubstr(path("coast.shp").string()), testing::HasSubstr(cause)));
  };
  EXPECT_THAT([&] { map_with(path("coast.shp").c_str()); }, is_refused_for("cannot open"));
  const std::string good = shapefile(kPolygon, {{0, 0, 10, 10}, {20, 20, 30, 30}});
  const auto with = [&](Index offset, const std::string& bytes) {
    return std::string(good).replace(offset, bytes.size(), bytes);
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "not a shapefile"},
      {with(0, "GRIB"), "not a shapefile"},
      {with(24, big(0)), "no room"},
      {good.substr(0, good.size() - 1), "cut off"},
      {with(116, big(-1)), "cut off"},
      {with(116, big(3)), "longer than its record"},
      {with(120, little(1)), "neither polygons nor polylines"},
      {with(156, little(-1)), "longer than its record"},
      {with(160, little(5)), "longer than its record"},
      {with(168, little(5)), "out of order"},
      {shapefile(kPolygon, {{0, 0, 5e5, 4e6}}), "in degrees"},
      {shapefile(kPolygon, {{0, 0, NAN, 0}}), "in degrees"}};
  for (const auto& damaged : cases)
    EXPECT_THAT([&] { map_of(damaged.first); }, is_refused_for(damaged.second));
}

}  // namespace
}  // namespace sagitta::io
