#pragma once

#include <algorithm>
#include <limits>

#include "cli/collectives.hpp"

namespace sagitta::cli {

/// A collective call, as its slowest rank saw it.
struct Timing {
  double seconds = std::numeric_limits<double>::infinity();
  int slowest_rank = 0;
  StageSeconds stages;  ///< this rank's
};

template <class Call>
Timing time_call(const Communicator& world, const Call& call) {
  Timing timing;
  world.together([] {});
  const double start = MPI_Wtime();
  call(&timing.stages);
  const std::vector<double> seconds = from_each_rank(world, MPI_Wtime() - start);
  const auto slowest = std::ranges::max_element(seconds);
  timing.seconds = *slowest;
  timing.slowest_rank = static_cast<int>(slowest - seconds.begin());
  return timing;
}

/// After one call to warm up.
template <class Call>
Timing best_of(int repeats, const Communicator& world, const Call& call) {
  call(nullptr);
  Timing best;
  for (int i = 0; i < repeats; ++i) {
    Timing timing = time_call(world, call);
    if (timing.seconds < best.seconds) best = std::move(timing);
  }
  return best;
}

}  // namespace sagitta::cli
