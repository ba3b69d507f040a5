#pragma once

#include "mpi/communicator.hpp"
#include "support/table.hpp"

namespace sagitta {

/// Collective. Where several ranks of a node hold equal tables, each frees its own and uses one
/// copy in shared memory, as far as the system has room. Returns the bytes for which this rank now
/// uses another's copy.
Index share_on_node(const Communicator& comm, const Tables& tables);

}  // namespace sagitta
