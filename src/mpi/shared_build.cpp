#include "mpi/shared_build.hpp"

#include "mpi/rank_group.hpp"

namespace sagitta {

void build_where_needed(const Communicator& comm, std::span<const Members> users, int threads,
                        const std::function<void(Index, const Team&)>& build) {
  std::vector<Members> groups;
  std::vector<std::vector<Index>> shared;  // the operators of each group
  comm.together([&] {
    std::vector<Index> own;
    for (Index i = 0; i < ssize(users); ++i) {
      if (users[i].size() <= 1) {
        if (users[i] == Members{comm.rank()}) own.push_back(i);
      } else if (!groups.empty() && groups.back() == users[i]) {
        shared.back().push_back(i);
      } else {
        groups.push_back(users[i]);
        shared.push_back({i});
      }
    }
    // Threads take whole operators while there are enough, and otherwise share each one's nodes.
    const int outer = ssize(own) >= 4 * threads ? threads : 1;
    parallel_for(ssize(own), outer, [&](Index i, int) { build(own[i], Team(threads / outer)); });
  });
  for_each_group(comm, groups, threads, [&](Index group, const Team& team) {
    for (const Index i : shared[group]) build(i, team);
  });
}

}  // namespace sagitta
