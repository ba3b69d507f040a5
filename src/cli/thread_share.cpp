#include "cli/thread_share.hpp"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace sagitta::cli {
namespace {

/// 1 for each core that this process may run on. Where that is unknown, all ranks share core 0.
std::vector<int> allowed_cores() {
  constexpr int most = 1024;
  std::vector<int> allowed(most);
#ifdef __linux__
  cpu_set_t set;
  if (sched_getaffinity(0, sizeof(set), &set) == 0) {
    for (int core = 0; core < most; ++core) allowed[core] = CPU_ISSET(core, &set) ? 1 : 0;
    return allowed;
  }
#endif
  allowed[0] = 1;
  return allowed;
}

}  // namespace

int thread_share(const Communicator& world) {
  const std::vector<int> allowed = allowed_cores();
  std::vector<Index> users(allowed.begin(), allowed.end());
  world.node().reduce(users, MPI_SUM);
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return omp_get_max_threads();
  int sharers = 1;
  for (std::size_t core = 0; core < users.size(); ++core) {
    sharers = std::max<int>(sharers, allowed[core] * users[core]);
  }
  return std::max(1, omp_get_num_procs() / sharers);
}

}  // namespace sagitta::cli
