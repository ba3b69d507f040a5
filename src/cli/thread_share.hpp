#pragma once

#include "mpi/communicator.hpp"

namespace sagitta::cli {

/// Collective. What OMP_NUM_THREADS says, or else this rank's cores divided among the ranks that
/// may run on them, and no more than its share of a CPU quota.
int thread_share(const Communicator& world);

}  // namespace sagitta::cli
