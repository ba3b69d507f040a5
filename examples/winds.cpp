// The wind of a solid-body rotation from its vorticity, with a scalar and its gradient in one call.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <sagitta/sagitta.hpp>

namespace {

double largest_error() {
  const sagitta::SpherePlan plan(sagitta::Grid::parse("O32"), 31, MPI_COMM_WORLD, {.radius = 1});

  // sin(latitude) is P(1,0) / sqrt(3). It is the scalar, and half the vorticity.
  auto scalar = plan.make_spectral(1);
  auto vorticity = plan.make_spectral(1);
  if (!plan.orders().empty() && plan.orders().front() == 0) {
    scalar(0, 1) = std::numbers::inv_sqrt3;
    vorticity(0, 1) = 2 * std::numbers::inv_sqrt3;
  }

  auto north = plan.make_values(1);
  auto u = plan.make_values(1);
  plan.synthesize({.scalars = scalar, .vorticity = vorticity}, {.u = u, .scalars_north = north});

  // Both are cos(latitude).
  const std::vector<double> latitudes = plan.grid().latitudes();
  double error = 0;
  sagitta::Index i = 0;
  for (const sagitta::Index ring : plan.rings()) {
    const double expected = std::cos(latitudes[ring] * std::numbers::pi / 180);
    for (sagitta::Index j = 0; j < plan.grid().ring_points(ring); ++j, ++i) {
      for (const double value : {u(0, i), north(0, i)}) {
        if (std::isnan(value)) return INFINITY;  // std::max would drop it
        error = std::max(error, std::abs(value - expected));
      }
    }
  }
  return error;
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  double error = INFINITY;
  try {
    error = largest_error();
    std::printf("largest error on this rank: %.1e\n", error);
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
  }
  MPI_Finalize();
  return error < 7e-16 ? 0 : 1;
}
