#include <gtest/gtest.h>

#include "comparison.hpp"
#include "real_files.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta {
namespace {

/// On every rank.
std::vector<double> whole_values(const SpherePlan& plan, const Fields<double>& values) {
  std::vector<double> whole(values.fields() * plan.grid().points());
  plan.gather(values, ValuesView(whole.data(), values.fields(), plan.grid().points()));
  MPI_Bcast(whole.data(), static_cast<int>(whole.size()), MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return whole;
}

TEST(Ectrans, SynthesisOnALinearReducedGrid) {
  const std::filesystem::path folder = data_folder() / "ectrans_tl149";
  if (!is_directory(folder)) GTEST_SKIP() << "no real files in " << folder << ": set SAGITTA_DATA";
  constexpr Index truncation = 148;
  constexpr Index padded_points = 300;
  const Grid grid(Grid::Latitudes::gaussian, raw_array<Index>(folder / "nlon.npy"));
  const auto coefficients = raw_array<std::complex<double>>(folder / "sp.npy");
  const auto padded = raw_array<double>(folder / "gp.npy");
  std::vector<double> expected;
  for (Index ring = 0; ring < grid.rings(); ++ring)
    std::copy_n(&padded[ring * padded_points], grid.ring_points(ring),
                std::back_inserter(expected));
  EXPECT_EQ(ifs_highest_orders(grid, truncation), raw_array<Index>(folder / "nmen.npy"));

  for (const Route route : {Route::dyadic, Route::direct, Route::givens}) {
    const SpherePlan plan(grid, truncation, MPI_COMM_WORLD,
                          {.route = route,
                           .block = route == Route::givens ? 0 : 16,
                           .threads = 1,
                           .ring_limit = RingLimit::ifs});
    auto spectral = plan.make_spectral(1);
    plan.scatter(SpectralView<const double>(coefficients.data(), 1, ssize(coefficients)), spectral);
    auto values = plan.make_values(1);
    plan.synthesize(spectral, values);
    EXPECT_LT(relative_difference(whole_values(plan, values), expected), 3e-15);
  }
}

TEST(Ectrans, WindsOnAnOctahedralGrid) {
  const std::filesystem::path folder = data_folder() / "ectrans_O48";
  if (!is_directory(folder)) GTEST_SKIP() << "no real files in " << folder << ": set SAGITTA_DATA";
  const SpherePlan plan(Grid::parse("O48"), 47, MPI_COMM_WORLD,
                        {.threads = 1, .ring_limit = RingLimit::ifs, .radius = 6371220});
  const auto coefficients = raw_array<std::complex<double>>(folder / "vo_d_spectral.npy");
  const auto winds = raw_array<double>(folder / "u_v_grid.npy");
  auto spectral = plan.make_spectral(2);
  auto values = plan.make_values(2);
  plan.scatter(SpectralView<const double>(coefficients.data(), 2, 1176), spectral);
  plan.synthesize({.vorticity = spectral.slice(0, 1), .divergence = spectral.slice(1, 1)},
                  {.u = values.slice(0, 1), .v = values.slice(1, 1)});
  EXPECT_LT(relative_difference(whole_values(plan, values), winds), 3e-13);
}

}  // namespace
}  // namespace sagitta
