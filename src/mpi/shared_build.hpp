#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "plan/distribution.hpp"
#include "support/team.hpp"

namespace sagitta {

/// Builds operators where they are needed. The ranks users[i] are the rank group of operator i, and
/// call build(i, team) together. Several threads may call `build` at once, for different operators.
/// Collective.
void build_where_needed(const Communicator& comm, std::span<const Members> users, int threads,
                        const std::function<void(Index, const Team&)>& build);

}  // namespace sagitta
