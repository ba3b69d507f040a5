#pragma once

#include "support/work.hpp"

namespace sagitta {

/// For builds without OpenMP. Runs `work` on this thread, and on as many of threads - 1 others as
/// wake before this one is done. So `work` must take tasks until none is left, and must not throw.
/// Within such a team, it runs on this thread alone.
void share_among_threads(int threads, Work work);

/// This thread's place in the innermost of those calls, where the caller has 0.
int thread_number();

/// Whether this thread works in such a team.
bool is_in_team();

/// OMP_NUM_THREADS, or else the processors that this process may use.
int default_threads();

}  // namespace sagitta
