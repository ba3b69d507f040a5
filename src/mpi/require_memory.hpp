#pragma once

#include <string_view>

#include "mpi/communicator.hpp"

namespace sagitta {

/// Collective. Throws on all ranks if the ranks of any node together need more memory than it has,
/// or one rank needs more than its resource limits allow. `bytes` is this rank's need, and `what`
/// starts the message: "<what> needs 1.2 GB ...".
void require_memory(const Communicator& comm, double bytes, std::string_view what);

}  // namespace sagitta
