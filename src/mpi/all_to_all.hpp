#pragma once

#include <atomic>
#include <cstddef>
#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "support/range.hpp"

namespace sagitta {

/// What this process has sent in exchanges so far, for benchmarks.
inline std::atomic<Index> sent_bytes = 0;
inline std::atomic<Index> sent_messages = 0;

/// Most MPIs move long messages only while they are called. This serves all communicators.
void let_messages_move(const Communicator& comm);

/// Sends a block of bytes from every rank to every other. MPI_Alltoallv has int displacements, and
/// wants its two buffers apart. Hence plain messages, and none for an empty block.
class AllToAll {
 public:
  /// `comm` must outlive it.
  explicit AllToAll(const Communicator& comm) : comm_(&comm), requests_(2 * comm.size()) {}

  /// Collective. The blocks are ranges of bytes, one for each rank; a rank's own is ignored. They
  /// must stay as they are until `finish`.
  void start(const std::byte* from, std::span<const Range> outgoing, std::byte* to,
             std::span<const Range> incoming);
  /// Lets its own messages move, and any others.
  void progress();
  /// Collective.
  void finish();

  void exchange(const std::byte* from, std::span<const Range> outgoing, std::byte* to,
                std::span<const Range> incoming) {
    start(from, outgoing, to, incoming);
    finish();
  }

 private:
  void post(Index done);

  const Communicator* comm_;
  const std::byte* from_ = nullptr;
  std::byte* to_ = nullptr;
  std::span<const Range> outgoing_;
  std::span<const Range> incoming_;
  std::vector<MPI_Request> requests_;
  int pending_ = 0;
};

}  // namespace sagitta
