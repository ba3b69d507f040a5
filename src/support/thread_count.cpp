#include "support/thread_count.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "support/control_groups.hpp"

namespace sagitta {

int threads_for(int asked) {
  if (asked == 0) {
    static const int quota = threads_within(cpu_quotas(), std::numeric_limits<int>::max());
    asked = omp_get_max_threads();
    if (std::getenv("OMP_NUM_THREADS") == nullptr) asked = std::min(asked, quota);
  }
  return std::min(asked, omp_get_thread_limit());
}

bool can_start_threads() { return omp_get_active_level() < omp_get_max_active_levels(); }

}  // namespace sagitta
