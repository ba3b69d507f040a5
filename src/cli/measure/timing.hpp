#pragma once

#include <algorithm>
#include <limits>

#include "cli/collectives.hpp"
#include "mpi/all_to_all.hpp"

namespace sagitta::cli {

/// The time of a collective call, which is that of its slowest rank.
struct Timing {
  double seconds = std::numeric_limits<double>::infinity();
  int slowest_rank = 0;
  // This rank's:
  StageSeconds stages;
  Index sent_bytes = 0;
  Index sent_messages = 0;
};

template <class Call>
Timing time_call(const Communicator& world, const Call& call) {
  Timing timing;
  world.together([] {});
  sent_bytes = sent_messages = 0;
  const double start = MPI_Wtime();
  call(&timing.stages);
  timing.sent_bytes = sent_bytes;
  timing.sent_messages = sent_messages;
  const std::vector<double> seconds = from_each_rank(world, MPI_Wtime() - start);
  const auto slowest = std::ranges::max_element(seconds);
  timing.seconds = *slowest;
  timing.slowest_rank = static_cast<int>(slowest - seconds.begin());
  return timing;
}

/// The fastest of `repeats` calls, after one more call to warm up.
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
