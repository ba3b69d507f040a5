#include <eccodes.h>

#include <numbers>

#include "cli/command.hpp"
#include "cli/measure/reference.hpp"
#include "io/grib/message.hpp"
#include "real_files.hpp"

namespace sagitta::cli {
namespace {

using testing::HasSubstr;

using Ectrans = DataTest;

TEST_F(Ectrans, OctahedralGridBothWays) {
  const std::string options = " --grid O48 --ring-limit ifs --route dyadic --block 8";
  const std::string spectral = "data/ectrans_O48/scalar_spectral.npy";
  const std::string values = "data/ectrans_O48/scalar_grid.npy";
  ASSERT_TRUE(succeeds("synthesize " + spectral + " values.npy" + options, 3));
  EXPECT_LT(
      relative_difference(raw_array<double>(path("values.npy")), raw_array<double>(path(values))),
      3e-13);
  // On a reduced grid, analysis is only nearly the inverse.
  ASSERT_TRUE(succeeds("analyze " + values + " spectral.npy" + options, 2));
  EXPECT_LT(relative_difference(raw_array<double>(path("spectral.npy")),
                                raw_array<double>(path(spectral))),
            6e-10);
}

// This grid has no name, so the command meets it only in a file: the check is of analysis.
TEST_F(Ectrans, LinearReducedGrid) {
  const auto ring_points = raw_array<Index>(path("data/ectrans_tl149/nlon.npy"));
  const auto padded = raw_array<double>(path("data/ectrans_tl149/gp.npy"));
  std::vector<double> values;
  for (Index ring = 0; ring < ssize(ring_points); ++ring) {
    values.insert(values.end(), &padded[300 * ring], &padded[300 * ring] + ring_points[ring]);
  }
  save("values.nc", io::unnamed(Space::of(Grid(Grid::Latitudes::gaussian, ring_points))), values);
  ASSERT_TRUE(succeeds("analyze values.nc spectral.npy --truncation 148 --ring-limit ifs", 2));
  EXPECT_LT(relative_difference(raw_array<double>(path("spectral.npy")),
                                raw_array<double>(path("data/ectrans_tl149/sp.npy"))),
            2e-13);
}

class Cdo : public CommandTest {
 protected:
  void SetUp() override {
    if (shell("command -v cdo").status != 0) GTEST_SKIP() << "cdo is not installed";
    save("t.grib", std::string(io::GribMessage::from_sample("sh_pl_grib1").bytes()));
  }

  std::string cdo(const std::string& arguments) const {
    const Finished run = shell("cdo -s -b F64 -f nc " + arguments);
    EXPECT_EQ(run.status, 0) << run.err;
    return run.out;
  }
};

TEST_F(Cdo, Sp2gpAgrees) {
  save_coefficients("in.nc", 63);
  cdo("sp2gp in.nc theirs.nc");
  ASSERT_TRUE(succeeds("synthesize in.nc ours.nc --grid F48 --route dyadic --block 8", 2));
  EXPECT_LT(relative_difference(load(path("ours.nc"), {}), load(path("theirs.nc"), on("F48"))),
            3e-14);
}

TEST_F(Cdo, Gp2spAgreesOnAFieldOfAllDegrees) {
  const Space space = Space::of(Grid::parse("F48"));
  save("in.nc", io::unnamed(space), io::random_numbers(space.size()));
  cdo("gp2sp in.nc theirs.nc");
  ASSERT_TRUE(succeeds("analyze in.nc ours.nc --truncation 63 --route dyadic --block 8", 2));
  EXPECT_LT(relative_difference(load(path("ours.nc"), {Kind::coefficients}),
                                load(path("theirs.nc"), {Kind::coefficients})),
            2.5e-14);
}

TEST_F(Cdo, SeesTheGridAndTheLabels) {
  for (const auto& [grid, description] :
       {std::pair{"F32", "gaussian "}, {"O32", "gaussian_reduced"}, {"latlon:19x36", "lonlat"}}) {
    for (const std::string name : {"out.nc", "out.grib"}) {
      ASSERT_TRUE(succeeds("synthesize t.grib " + name + " --grid " + grid));
      EXPECT_THAT(cdo("sinfon " + name),
                  testing::AllOf(HasSubstr(description), HasSubstr("pressure"),
                                 HasSubstr("2007-03-23 12:00:00")));
      cdo("copy " + name + " copy.nc");
      EXPECT_EQ(largest_difference(load(path("copy.nc"), on(grid)), load(path(name), {})), 0);
    }
  }
}

using RealFiles = DataTest;

TEST_F(RealFiles, SpectralOnesComeBack) {
  for (const std::string name : {"sh_T63_z500.grib1", "sh_T20_vod_20171122.grib1",
                                 "sh_T20_vod_ml.grib2", "sh_T20_lnsp_ieee.grib2"}) {
    const Path source = path("data/" + name);
    const Index truncation = io::Input(source, {Kind::coefficients}).contents().space().truncation;
    ASSERT_TRUE(succeeds("synthesize data/" + name + " values.nc"));
    ASSERT_TRUE(succeeds("analyze values.nc back.npy --truncation " + std::to_string(truncation)));
    std::vector<double> expected = load(source, {Kind::coefficients});
    const Index size = Space::of(truncation).size();
    for (Index i = 0; i < ssize(expected); ++i) {
      if (i % 2 == 1 && i % size < 2 * (truncation + 1)) expected[i] = 0;
    }
    EXPECT_LT(relative_difference(load(path("back.npy"), {Kind::coefficients}), expected), 7e-16);
  }
}

/// Of the first field, by Gauss's rule, or by Clenshaw and Curtis's on an odd number of rings.
double global_mean(const Grid& grid, const std::vector<double>& values) {
  const Index steps = grid.rings() - 1;
  reference::Real mean = 0;
  for (Index ring = 0; ring <= steps; ++ring) {
    reference::Real weight = reference::latitude_of(grid, ring).weight;
    if (grid.latitude_kind() == Grid::Latitudes::with_poles) {
      const auto halved_at_ends = [&](Index i) { return i % steps == 0 ? 0.5 : 1; };
      for (Index k = 0; k <= steps; k += 2) {
        weight += halved_at_ends(k) * cos(reference::kHalfTurn * k * ring / steps) / (1 - k * k);
      }
      weight *= reference::Real(2 * halved_at_ends(ring)) / steps;
    }
    for (Index i = grid.ring_offset(ring); i < grid.ring_offset(ring + 1); ++i) {
      mean += weight * values[i] / grid.ring_points(ring);
    }
  }
  return static_cast<double>(mean);
}

TEST_F(RealFiles, GriddedOnesGiveTheirGlobalMean) {
  for (const auto& [name, grid, truncation] : {std::tuple{"F80_t_ml.grib2", "F80", 159},
                                               {"N48_10u.grib1", "N48", 95},
                                               {"O80_uv_20200308.grib1", "O80", 79},
                                               {"O96_q.grib2", "O96", 95},
                                               {"ll_1deg_prmsl.grib2", "latlon:181x360", 179},
                                               {"uv300_T42.nc", "F32", 63},
                                               {"uwnd_mean.nc", "latlon:73x144", 71}}) {
    ASSERT_TRUE(succeeds(std::string("analyze data/") + name + " spectral.nc"));
    EXPECT_EQ(io::Input(path("spectral.nc"), {Kind::coefficients}).contents().space().truncation,
              truncation);
    const std::vector<double> values = load(path("data") / name, on(grid));
    EXPECT_NEAR(load(path("spectral.nc"), {Kind::coefficients})[0],
                global_mean(Grid::parse(grid), values), 3e-16 * largest_magnitude(values))
        << name;
  }
}

using SlowRealFiles = DataTest;

TEST_F(SlowRealFiles, AForecastWithHundredsOfFields) {
  const std::string analysis = "analyze data/ll_2p5deg_gfs.grib2 ";
  EXPECT_TRUE(refuses(analysis + "out.nc", "6919 of its 10512 numbers are missing", 2));
  const Finished run = sagitta(analysis + "out.nc --fill 0", 2);
  ASSERT_EQ(run.status, 0) << run.err;
  // An older ecCodes has no names for NCEP's own types of level, which draws a note.
  if (codes_get_api_version() >= 22800 || run.err.find("type of level 200") == std::string::npos) {
    EXPECT_EQ(run.err, "");
  }
  EXPECT_EQ(io::Input(path("out.nc"), {Kind::coefficients}).contents().fields(), 343);
  ASSERT_TRUE(succeeds(analysis + "out.npy --select absv"));
  EXPECT_EQ(load(path("out.npy"), {Kind::coefficients}),
            load(path("out.nc"), {Kind::coefficients, {"absv"}}));
}

TEST_F(SlowRealFiles, T1279OnO1280) {
  ASSERT_TRUE(succeeds("synthesize data/sh_T1279_t1000.grib1 t.nc --grid O1280 --route dyadic", 2));
  const Grid grid = Grid::parse("O1280");
  const std::vector<double> values = load(path("t.nc"), on("O1280"));
  const std::vector<double> x = load(path("data/sh_T1279_t1000.grib1"), {Kind::coefficients});
  for (const Index ring : {0, 300, 1279, 2000}) {
    const reference::Latitude latitude = reference::latitude_of(grid, ring);
    std::vector<reference::Mode> modes;
    for (Index m = 0, i = 0; m <= 1279; ++m) {
      reference::Complex sum;
      for (const reference::Real p : reference::Legendre(m, 1279).at(latitude)) {
        sum += reference::Complex(x[i], x[i + 1]) * p;
        i += 2;
      }
      modes.push_back({m, sum});
    }
    const auto exact = reference::ring_values(modes, {grid.ring_points(ring)});
    const auto first = values.begin() + grid.ring_offset(ring);
    EXPECT_LT(relative_difference({first, first + ssize(exact)}, {exact.begin(), exact.end()}),
              5e-15);
  }
}

}  // namespace
}  // namespace sagitta::cli
