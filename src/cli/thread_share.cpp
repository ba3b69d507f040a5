#include "cli/thread_share.hpp"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "support/control_groups.hpp"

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

/// The groups with a quota, once for each rank of the node that they bind.
std::vector<Index> quota_members(std::span<const CpuQuota> quotas, const Communicator& node) {
  std::vector<Index> own;
  for (const CpuQuota& quota : quotas) own.push_back(quota.group);
  std::vector<Index> all;
  for (const std::vector<Index>& groups : node.from_all(own))
    all.insert(all.end(), groups.begin(), groups.end());
  return all;
}

}  // namespace

int thread_share(const Communicator& world) {
  const std::vector<int> allowed = allowed_cores();
  std::vector<Index> users(allowed.begin(), allowed.end());
  const Communicator node = world.node();
  node.reduce(users, MPI_SUM);
  const std::vector<CpuQuota> quotas = cpu_quotas();
  const std::vector<Index> members = quota_members(quotas, node);
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return omp_get_max_threads();
  int sharers = 1;
  for (std::size_t core = 0; core < users.size(); ++core) {
    sharers = std::max<int>(sharers, allowed[core] * users[core]);
  }
  return threads_within(quotas, omp_get_num_procs() / sharers, members);
}

}  // namespace sagitta::cli
