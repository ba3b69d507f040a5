#include "parallel/shared_build.hpp"

#include "parallel/distribution.hpp"
#include "parallel/rank_group.hpp"

namespace sagitta {

void build_where_needed(const Communicator& comm, std::span<const Range> held,
                        std::span<const Range> users, int threads,
                        const std::function<void(Index, const Team&)>& build) {
  std::vector<Range> groups;
  std::vector<Index> shared;
  comm.together([&] {
    std::vector<Index> own;
    for (Index i = 0; i < ssize(users); ++i) {
      const Range ranks = ranks_holding(held, users[i]);
      if (ranks.size() > 1) {
        groups.push_back(ranks);
        shared.push_back(i);
      } else if (ranks.contains(comm.rank())) {
        own.push_back(i);
      }
    }
    // Threads take whole operators while there are enough, and otherwise share each one's nodes.
    const int outer = ssize(own) >= 4 * threads ? threads : 1;
    parallel_for(ssize(own), outer, [&](Index i, int) { build(own[i], Team(threads / outer)); });
  });
  for_each_group(comm, groups, threads,
                 [&](Index group, const Team& team) { build(shared[group], team); });
}

}  // namespace sagitta
