#include <gtest/gtest.h>

#include <algorithm>

#include "grid/ring_limit.hpp"
#include "real_files.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta {
namespace {

TEST(Ectrans, SynthesisOnALinearReducedGrid) {
  const std::filesystem::path folder = data_folder() / "ectrans_tl149";
  if (!is_directory(folder)) GTEST_SKIP() << "no real files in " << folder << ": set SAGITTA_DATA";
  constexpr Index truncation = 148;
  constexpr Index padded_points = 300;
  const Grid grid(Grid::Latitudes::gaussian, raw_array<Index>(folder / "nlon.npy"));
  const auto coefficients = raw_array<std::complex<double>>(folder / "sp.npy");
  const auto expected = raw_array<double>(folder / "gp.npy");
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

    double difference = 0;
    const double* value = values.data();
    for (const Index ring : plan.rings()) {
      for (Index i = 0; i < grid.ring_points(ring); ++i) {
        difference = std::max(difference, std::abs(*value++ - expected[ring * padded_points + i]));
      }
    }
    EXPECT_LT(difference, 3e-13 * std::ranges::max(expected));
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
  auto expected = plan.make_values(2);
  auto values = plan.make_values(2);
  plan.scatter(SpectralView<const double>(coefficients.data(), 2, 1176), spectral);
  plan.scatter(ValuesView(winds.data(), 2, plan.grid().points()), expected);
  plan.synthesize({.vorticity = spectral.slice(0, 1), .divergence = spectral.slice(1, 1)},
                  {.u = values.slice(0, 1), .v = values.slice(1, 1)});
  double difference = 0;
  for (Index i = 0; i < 2 * values.size(); ++i) {
    difference = std::max(difference, std::abs(values.data()[i] - expected.data()[i]));
  }
  EXPECT_LT(difference, 3e-13 * std::ranges::max(winds));
}

}  // namespace
}  // namespace sagitta
