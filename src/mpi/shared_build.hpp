#pragma once

#include <functional>
#include <span>
#include <vector>

#include "connection/arrow_tree.hpp"
#include "mpi/communicator.hpp"
#include "plan/distribution.hpp"
#include "support/team.hpp"

namespace sagitta {

/// Builds operators where they are needed. The ranks users[i] are the rank group of operator i, and
/// call build(i, team) together. Several threads may call `build` at once, for different operators.
/// Collective.
void build_where_needed(const Communicator& comm, std::span<const Members> users, int threads,
                        const std::function<void(Index, const Team&)>& build);

/// Builds a tree's arrows level by level. users_of(orders) are the ranks that hold any of them.
/// Collective.
template <class Real, class UsersOf>
void build_where_needed(const Communicator& comm, ArrowTree<Real>& tree, const UsersOf& users_of,
                        const Tuning& tuning, int threads) {
  const Skeleton& skeleton = tree.skeleton();
  for (int level = skeleton.levels() - 1; level >= 0; --level) {
    std::vector<Index> blocks;
    std::vector<Members> users;
    comm.together([&] {
      blocks = skeleton.arrows_on(level);
      for (const Index block : blocks) users.push_back(users_of(skeleton.orders_through(block)));
    });
    build_where_needed(comm, users, threads,
                       [&](Index i, const Team& team) { tree.build(blocks[i], tuning, team); });
  }
}

}  // namespace sagitta
