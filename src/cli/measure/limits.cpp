#include "cli/measure/limits.hpp"

#include <mpi.h>

#include "sphere/sphere_geometry.hpp"
#include "support/streaming.hpp"

namespace sagitta::cli {

double copy_rate(std::span<std::byte> memory) {
  const Index half = ssize(memory) / 2;
  double seconds = INFINITY;
  for (int round = 0; round < 4; ++round) {
    const double start = MPI_Wtime();
    copy_strided(memory.data(), 1, half, memory.data() + half, 1,
                 round % 2 == 0 ? Writes::cached : Writes::streamed);
    finish_streaming();
    seconds = std::min(seconds, MPI_Wtime() - start);
  }
  return 2.0 * half / std::max(seconds, 1e-9);
}

StageSeconds stage_limits(const Arguments& arguments, const std::map<std::string, double>& flops,
                          Rates rates) {
  const Index truncation = *arguments.truncation;
  const SphereGeometry geometry(*arguments.sphere_grid, truncation,
                                arguments.options_for(truncation));
  const double real = arguments.precision == Precision::single ? 4 : 8;
  double cells = 0;
  for (const Index highest : geometry.ring_orders.of_any()) cells += 2 * real * (highest + 1);

  // In both directions. With winds, synthesis has 4 series and 7 arrays, and analysis 3 of each.
  const double series = arguments.fields * (arguments.wind ? 7.0 : 2.0);
  const double arrays = arguments.fields * (arguments.wind ? 10.0 : 2.0);
  const Index top = std::min(arguments.max_order.value_or(truncation), truncation);
  StageSeconds limits{
      {"pack", series * real * (top + 1) * (2 * truncation + 2 - top) / rates.bytes},
      {"fold", series * cells / rates.bytes},
      {"ring_fft", (series * cells + arrays * real * geometry.points()) / rates.bytes}};
  for (const auto& [stage, count] : flops) {
    limits[stage] =
        std::max(limits[stage], (stage == "ring_fft" ? arrays : series) * count / rates.flops);
  }
  return limits;
}

}  // namespace sagitta::cli
