#pragma once

#include <functional>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"
#include "support/range.hpp"
#include "support/team.hpp"

namespace sagitta {

/// Builds operators where they are needed. Operator i serves the orders users[i], which ascend and
/// do not overlap. The ranks that hold any of them are its rank group, and call build(i, team)
/// together. Several threads may call `build` at once, for different operators. Collective.
void build_where_needed(const Communicator& comm, std::span<const Range> held,
                        std::span<const Range> users, int threads,
                        const std::function<void(Index, const Team&)>& build);

}  // namespace sagitta
