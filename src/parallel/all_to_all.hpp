#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Sends a block of bytes from every rank to every other. MPI_Alltoallv has int displacements, and
/// wants its two buffers apart. Hence plain messages.
class AllToAll {
 public:
  /// `comm` must outlive it.
  explicit AllToAll(const Communicator& comm) : comm_(&comm), requests_(2 * comm.size()) {}

  /// Collective. The blocks are ranges of bytes, one for each rank. A rank's own is ignored.
  void exchange(const std::byte* from, std::span<const Range> outgoing, std::byte* to,
                std::span<const Range> incoming);

 private:
  const Communicator* comm_;
  std::vector<MPI_Request> requests_;
};

}  // namespace sagitta
