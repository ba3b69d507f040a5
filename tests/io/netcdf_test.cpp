#include <functional>

#include "io/netcdf/file.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

using testing::ElementsAre;

std::vector<double> steps(double first, double step, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = first + i * step;
  return values;
}

/// A file with the variable f(time, y, x) or f(x, time, y), which holds position codes.
struct Recipe {
  std::vector<double> latitudes = steps(90, -30, 7);
  std::vector<double> longitudes = steps(0, 30, 12);
  bool longitude_first = false;
  int format = 0;
  nc_type type = NC_DOUBLE;
  std::map<std::string, double> attributes = {};
  std::function<double(double)> pack = [](double value) { return value; };
};

class Netcdf : public Scratch {
 protected:
  Path make(const Recipe& recipe) const {
    NetcdfHandle file = NetcdfHandle::create(path("a"), recipe.format);
    const int id = file.id();
    const auto define = [&](const char* name, std::size_t length, const std::string& units) {
      int dimension = 0;
      int variable = 0;
      call_netcdf(nc_def_dim, id, name, length, &dimension);
      call_netcdf(nc_def_var, id, name, NC_FLOAT, 1, &dimension, &variable);
      call_netcdf(nc_put_att_text, id, variable, "units", units.size(), units.data());
    };
    // Dimensions and their variables get the ids 0, 1 and 2.
    define("time", recipe.longitude_first ? 2 : NC_UNLIMITED, "days since 2000-01-01");
    define("y", recipe.latitudes.size(), "degrees_N");
    define("x", recipe.longitudes.size(), "degrees_east");
    const std::array order = recipe.longitude_first ? std::array{2, 0, 1} : std::array{0, 1, 2};
    int f = 0;
    call_netcdf(nc_def_var, id, "f", recipe.type, 3, order.data(), &f);
    for (const auto& [name, value] : recipe.attributes) {
      const nc_type type = name == "scale_factor" ? NC_DOUBLE : recipe.type;
      call_netcdf(nc_put_att_double, id, f, name.c_str(), type, 1, &value);
    }
    call_netcdf(nc_enddef, id);
    call_netcdf(nc_put_var_double, id, 1, recipe.latitudes.data());
    call_netcdf(nc_put_var_double, id, 2, recipe.longitudes.data());
    for (std::size_t t = 0; t < 2; ++t) {
      const double day = 31.0 * t;
      call_netcdf(nc_put_var1_double, id, 0, &t, &day);
      for (std::size_t y = 0; y < recipe.latitudes.size(); ++y) {
        for (std::size_t x = 0; x < recipe.longitudes.size(); ++x) {
          const double value =
              recipe.pack(position_code(recipe.latitudes[y], recipe.longitudes[x]));
          const auto place = recipe.longitude_first ? std::array{x, t, y} : std::array{t, y, x};
          call_netcdf(nc_put_var1_double, id, f, place.data(), &value);
        }
      }
    }
    file.close();
    return path("a");
  }

  void expect_grid(const Recipe& recipe, const Space& space, double tolerance = 7e-14) const {
    const Input input(make(recipe), {});
    ASSERT_EQ(input.contents().space(), space);
    ASSERT_EQ(input.contents().fields(), 2);
    std::vector<double> second(space.size());
    input.read(1, second);
    EXPECT_LE(largest_difference(second, position_codes(space)), tolerance);
  }
};

Space on(const char* grid, double first_longitude = 0) {
  return {Grid::parse(grid), 0, first_longitude};
}

TEST_F(Netcdf, ReadsTheSameFieldHoweverItWasSaved) {
  const Space space = on("latlon:7x12");
  for (const int format : {0, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4}) {
    expect_grid({.format = format}, space);
  }
  expect_grid({.latitudes = steps(-90, 30, 7)}, space);
  expect_grid({.longitudes = steps(-180, 30, 12)}, space);
  expect_grid({.longitudes = steps(330, -30, 12)}, space);
  expect_grid({.longitudes = steps(-180, 30, 13)}, space);
  expect_grid({.longitudes = {180, 210, 240, 270, 300, 330, 0, 30, 60, 90, 120, 150}}, space);
  expect_grid({steps(-90, 30, 7), steps(180, -30, 13), true}, space);
  expect_grid({steps(-75, 30, 6), steps(-165, 30, 12)}, on("centred:6x12", 15));
  expect_grid({{-59.44, -19.88, 19.88, 59.44}, steps(0, 45, 8)}, on("F2"), 0.01);
}

TEST_F(Netcdf, UnpacksScaleAndOffset) {
  expect_grid({.type = NC_SHORT,
               .attributes = {{"scale_factor", 0.01}, {"add_offset", 20}},
               .pack = [](double value) { return (value - 20) * 100; }},
              on("latlon:7x12"), 0.011);
}

TEST_F(Netcdf, RefusesWithTheCause) {
  EXPECT_TRUE(is_refused(make({.latitudes = steps(60, -10, 7)}), {}, "latitudes from 60 to 0"));
  EXPECT_TRUE(is_refused(make({.latitudes = {90, 40, 0, -40, -90}}), {}, "irregular"));
  EXPECT_TRUE(is_refused(make({.longitudes = steps(0, 10, 12)}), {}, "longitudes from 0 to 110"));
  EXPECT_TRUE(is_refused(make({}), {Kind::coefficients}, "not spectral"));

  const auto holed = [](double mark) {
    return [=](double value) { return value > 139 ? mark : value; };
  };
  const char* cause = "1 of its 84 numbers are missing";
  for (const char* attribute : {"_FillValue", "missing_value"}) {
    EXPECT_TRUE(is_refused(make({.attributes = {{attribute, -9}}, .pack = holed(-9)}), {}, cause));
  }
  EXPECT_TRUE(is_refused(make({.pack = holed(NC_FILL_DOUBLE)}), {}, cause));
  EXPECT_TRUE(is_refused(make({.attributes = {{"valid_max", 139}}}), {}, cause));
}

TEST_F(Netcdf, RefusesAFileCutAnywhere) {
  for (const int format : {0, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4}) {
    for (const bool without_records : {false, true}) {
      const std::string bytes =
          bytes_of(make({.longitude_first = without_records, .format = format}));
      for (Index length = ssize(bytes) - 1; length > 8; length = length * 2 / 3) {
        EXPECT_TRUE(is_refused(save("cut", bytes.substr(0, length)), {}, "cut off")) << length;
      }
    }
  }
}

TEST_F(Netcdf, OutputKeepsNamesUnitsAndCoordinates) {
  Contents contents = Input(make({}), {}).contents();
  contents.spaces = {Space::of(1)};
  for (Label& label : contents.labels) {
    label.quantity = {"10u", {{"units", "m s-1"}}};
    label.frame = nullptr;
  }
  const NetcdfFile file(save("b.nc", contents, random_numbers(12)));

  const NetcdfVariable& variable = *file.find("", "10u");
  std::vector<std::string> dimensions;
  for (const int id : variable.dimensions) dimensions.push_back(file.dimension(id).name);
  EXPECT_THAT(dimensions, ElementsAre("time", "nsp", "nc2"));
  EXPECT_EQ(variable.text("units"), "m s-1");
  const NetcdfVariable& time = *file.find("", "time");
  EXPECT_EQ(time.text("units"), "days since 2000-01-01");
  std::array<double, 2> days{};
  call_netcdf(nc_get_var_double, time.group, time.id, days.data());
  EXPECT_THAT(days, ElementsAre(0, 31));
}

TEST_F(Netcdf, RefusesANewerLayout) {
  const Path file = save("a.nc", unnamed(Space::of(0)), {1, 0});
  int id = 0;
  const int newer = kNetcdfLayout + 1;
  call_netcdf(nc_open, file.c_str(), NC_WRITE, &id);
  call_netcdf(nc_put_att_int, id, NC_GLOBAL, "sagitta_format", NC_INT, 1, &newer);
  call_netcdf(nc_close, id);
  EXPECT_TRUE(is_refused(file, {Kind::coefficients}, "newer version"));
}

}  // namespace
}  // namespace sagitta::io
