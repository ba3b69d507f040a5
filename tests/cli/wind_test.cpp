#include <numbers>

#include "cli/command.hpp"
#include "real_files.hpp"

namespace sagitta::cli {
namespace {

using testing::ElementsAre;

std::vector<std::string> names_in(const Path& path, Kind kind) {
  const io::Input input(path, {kind});
  std::vector<std::string> names;
  for (const io::Label& label : input.contents().labels) names.push_back(label.quantity.name());
  return names;
}

const io::Attributes kPerSecond{{"units", "s-1"}};

using Wind = CommandTest;

TEST_F(Wind, PairsFieldsByNameAndLevelWhereverTheyLie) {
  // More levels than a batch holds, with each divergence far from its vorticity.
  constexpr Index levels = 40;
  const Index size = Space::of(Index{5}).size();
  std::vector<double> data = save_coefficients("unused.npy", 5, 2 * levels + 1);
  io::Contents contents;
  contents.spaces = {Space::of(Index{5})};
  for (Index i = 0; i < 2 * levels; ++i) {
    contents.labels.push_back({{i < levels ? "sd" : "svo", kPerSecond},
                               {{{"level", {}}, static_cast<double>(i % levels)}},
                               {}});
    data[i * size] = 0;
  }
  contents.labels.push_back({{"t", {}}, {}, {}});
  save("in.nc", contents, data);
  ASSERT_TRUE(succeeds("synthesize in.nc wind.nc --wind --grid latlon:7x12 --radius 2", 2));
  const std::vector<std::string> names = names_in(path("wind.nc"), Kind::values);
  EXPECT_THAT((std::array{names[0], names[levels], names.back()}), ElementsAre("v", "u", "t"));
  ASSERT_TRUE(succeeds("analyze wind.nc back.nc --wind --radius 2", 3));
  EXPECT_LT(relative_difference(load(path("back.nc"), {Kind::coefficients}), data), 3e-15);

  EXPECT_TRUE(refuses("analyze wind.nc x.nc --wind --select u,t", "has no v for u (level 0)"));
  EXPECT_TRUE(refuses("analyze wind.nc x.nc --wind --select t", "no u and v", 2));
  EXPECT_TRUE(refuses("synthesize unused.npy x.nc --wind", "in pairs"));
}

TEST_F(Wind, ASpectralUIsDividedByTheCosineEvenAtThePoles) {
  // v = sin(lon) is V = y, and u = -sin(lat) cos(lon) is U = -x z.
  std::vector<double> data(24);
  data[8] = -1 / std::sqrt(30);
  data[12 + 7] = -1 / std::sqrt(6);
  save("in.nc", {Space::of(Index{2}), {{{"u", {}}, {}, {}}, {{"v", {}}, {}, {}}}}, data);
  ASSERT_TRUE(succeeds("synthesize in.nc wind.npy --wind --grid latlon:5x8", 2));
  std::vector<double> expected(80);
  for (Index i = 0; i < 40; ++i) {
    const Index ring = i / 8;
    expected[i] = -std::cos(ring * std::numbers::pi / 4) * std::cos(i * std::numbers::pi / 4);
    expected[40 + i] = std::sin(i * std::numbers::pi / 4);
  }
  EXPECT_LE(largest_difference(raw_array<double>(path("wind.npy")), expected), 7e-15);
}

TEST_F(Wind, AgreesWithCdoBothWays) {
  if (shell("command -v cdo").status != 0) GTEST_SKIP() << "cdo is not installed";
  // CDO cuts U and V at degree T, so the last degree is left empty. Its radius is 6371000 m.
  constexpr Index t = 21;
  std::vector<double> data = save_coefficients("unused.npy", t, 2);
  for (Index i = 0; i < ssize(data);) {
    for (Index m = 0; m <= t; ++m) {
      for (Index k = 2 * m; k < 2 * t + 2; ++k) data[i++] *= k < 2 || k >= 2 * t - 2 ? 0 : 1e-5;
    }
  }
  save("in.nc", {Space::of(t), {{{"svo", kPerSecond}, {}, {}}, {{"sd", kPerSecond}, {}, {}}}},
       data);
  const Finished cdo = shell(
      "cdo -s -b F64 -f nc dv2uv in.nc cdo.nc && cdo -s -b F64 -f nc uv2dv cdo.nc cdo_back.nc");
  ASSERT_EQ(cdo.status, 0) << cdo.err;
  ASSERT_TRUE(succeeds("synthesize in.nc ours.nc --wind --grid F16 --radius 6371000"));
  for (const char* name : {"u", "v"}) {
    const io::Request one{Kind::values, {name}};
    EXPECT_LT(relative_difference(load(path("ours.nc"), one), load(path("cdo.nc"), one)), 2e-14);
  }
  ASSERT_TRUE(succeeds("analyze cdo.nc back.nc --wind --truncation 21 --radius 6371000"));
  for (const auto& [ours, theirs] : {std::pair{"vo", "svo"}, {"d", "sd"}}) {
    EXPECT_LT(relative_difference(load(path("back.nc"), {Kind::coefficients, {ours}}),
                                  load(path("cdo_back.nc"), {Kind::coefficients, {theirs}})),
              6e-14);
  }
}

TEST_F(Wind, TheBenchmarkMakesARoundTrip) {
  const Finished run = sagitta("bench --truncation 20 --grid F12 --fields 2 --wind --json", 2);
  EXPECT_THAT(run.out, testing::HasSubstr("\"winds\": 2"));
  EXPECT_LT(number_after(run.out, "\"roundtrip_error\": "), 1.5e-15);
}

TEST_F(Wind, SoItDoesOnAHostsArrays) {
  const std::string line =
      "bench --truncation 20 --grid F12 --fields 5 --wind --host-layout --json";
  for (const auto& [ranks, sectors] : {std::pair{1, "1"}, {2, "2"}, {5, "1"}}) {
    const Finished run = sagitta(line + " --sectors " + sectors, ranks);
    EXPECT_THAT(run.out, testing::HasSubstr("\"layout\": \"host\""));
    EXPECT_LT(number_after(run.out, "\"roundtrip_error\": "), 1.5e-15);
  }
}

TEST_F(Wind, TheBenchmarkGivesOneThreadItsLimits) {
  const std::string out = sagitta("bench --truncation 20 --grid O21 --wind --threads 1 --json").out;
  const std::string limits = out.substr(out.find("\"limits\""));
  for (const std::string stage : {"pack", "sweeps", "anchors", "fold", "ring_fft"}) {
    EXPECT_GT(number_after(limits, '"' + stage + "\": "), 0) << stage;
  }
}

using RealWind = DataTest;

TEST_F(RealWind, AgreesWithEctransBothWays) {
  const std::string options = " --wind --grid O48 --ring-limit ifs --radius 6371220";
  ASSERT_TRUE(succeeds("synthesize data/ectrans_O48/vo_d_spectral.npy wind.npy" + options, 3));
  EXPECT_LT(relative_difference(raw_array<double>(path("wind.npy")),
                                raw_array<double>(path("data/ectrans_O48/u_v_grid.npy"))),
            3e-13);
  ASSERT_TRUE(succeeds("analyze data/ectrans_O48/u_v_grid.npy back.npy" + options));
  std::vector<double> expected = raw_array<double>(path("data/ectrans_O48/vo_d_spectral.npy"));
  expected[0] = expected[expected.size() / 2] = 0;
  // The ring limit has dropped terms of this size, which no analysis can bring back.
  EXPECT_LT(relative_difference(raw_array<double>(path("back.npy")), expected), 4e-9);
}

TEST_F(RealWind, GivesTheArchivesSpectralUAndV) {
  // The archive's U and V are the wind times cos(latitude), cut at T20 and packed in 16 bits.
  ASSERT_TRUE(succeeds("synthesize data/sh_T20_vod_20171122.grib1 wind.grib --wind --grid F16"));
  EXPECT_THAT(names_in(path("wind.grib"), Kind::values), ElementsAre("u", "v"));
  const Grid grid = Grid::parse("F16");
  std::vector<double> values = load(path("wind.grib"), {});
  for (Index i = 0; i < ssize(values); ++i) {
    values[i] *= std::cos(grid.latitudes()[i / 64 % 32] * std::numbers::pi / 180);
  }
  save("weighted.npy", io::unnamed(Space::of(grid), 2), values);
  ASSERT_TRUE(succeeds("analyze weighted.npy ours.npy --grid F16 --truncation 20"));
  const std::vector<double> ours = raw_array<double>(path("ours.npy"));
  std::vector<double> theirs = load(path("data/sh_T20_uv_20171122.grib1"), {Kind::coefficients});
  // Degree 20 of the archive's fields has a part from degree 21, which its vorticity file lacks.
  for (Index i = 0; i < ssize(theirs);) {
    for (Index m = 0; m <= 20; ++m) {
      i += 2 * (21 - m);
      std::copy_n(&ours[i - 2], 2, &theirs[i - 2]);
    }
  }
  EXPECT_LT(relative_difference(ours, theirs), 3e-6);

  ASSERT_TRUE(succeeds("analyze wind.grib back.grib --wind --truncation 20"));
  EXPECT_THAT(names_in(path("back.grib"), Kind::coefficients), ElementsAre("vo", "d"));
}

TEST_F(RealWind, AgreesWithWindspharmOnAGridWithPoles) {
  const std::string folder = "data/windspharm_regular/";
  const auto joined = [&](const char* first, const char* second) {
    std::vector<double> both;
    for (const char* name : {first, second}) {
      const std::string bytes = io::bytes_of(path(folder + name + ".npy"));
      std::vector<float> field(73 * 144);
      std::copy_n(bytes.end() - 4 * ssize(field), 4 * field.size(),
                  reinterpret_cast<char*>(field.data()));
      both.insert(both.end(), field.begin(), field.end());
    }
    return both;
  };
  save("wind.npy", io::unnamed(Space::of(Grid::parse("latlon:73x144")), 2), joined("uwnd", "vwnd"));
  ASSERT_TRUE(
      succeeds("analyze wind.npy spectral.npy --wind --grid latlon:73x144 --radius 6371200"));
  ASSERT_TRUE(succeeds("synthesize spectral.npy ours.npy --grid latlon:73x144"));
  // SPHEREPACK computes in single precision, and keeps degree 72 too.
  EXPECT_LT(relative_difference(raw_array<double>(path("ours.npy")), joined("vrt", "div")), 8e-6);
}

}  // namespace
}  // namespace sagitta::cli
