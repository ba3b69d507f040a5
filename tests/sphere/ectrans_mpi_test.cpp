#include <gtest/gtest.h>

#include <algorithm>

#include "real_files.hpp"
#include "sagitta/sphere.hpp"
#include "sphere/ring_limit.hpp"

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
    const Index m = plan.orders().empty() ? 0 : plan.orders().front();
    const FieldsView spectral(&coefficients[m * (2 * truncation + 3 - m) / 2], 1,
                              plan.spectral_size());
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

}  // namespace
}  // namespace sagitta
