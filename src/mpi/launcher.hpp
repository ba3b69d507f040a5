#pragma once

// What mpirun, mpiexec or srun has told this process by its environment. None of it needs MPI.

namespace sagitta {

/// How many processes were started together with this one; 1 without a launcher.
int launched_tasks();

/// This one's number among them.
int launched_rank();

/// For MPI_COMM_WORLD of this size. An MPI that cannot reach its launcher may make each task a
/// world of its own, and each would then do the whole job. Throws if that has happened.
void require_whole_world(int size);

}  // namespace sagitta
