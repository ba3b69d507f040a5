#pragma once

#include <deque>
#include <optional>

#include "mpi/communicator.hpp"
#include "support/segment.hpp"
#include "support/table.hpp"

namespace sagitta {

/// Where the ranks of a node put the tables that they share. Each has an arena that all can read.
class NodeMemory {
 public:
  /// Collective. `comm` must outlive it, and `node` is this rank's part of that.
  NodeMemory(const Communicator& comm, Communicator node);

  const Communicator& node() const { return node_; }
  /// Collective on all ranks. Runs work that calls the node's collectives, and agrees on failures.
  void together(Work work) const;

  /// Both give null memory if the system has no room.
  Arena::Piece allocate(Index bytes) { return own_ ? own_->extend(bytes) : Arena::Piece(); }
  std::shared_ptr<std::byte> borrow(Index owner, Index offset, Index bytes) const {
    return arenas_[owner].piece(offset, bytes);
  }

 private:
  const Communicator* comm_;
  Communicator node_;
  std::optional<Arena> own_;
  std::deque<Arena> arenas_;  // by rank in the node
};

/// A collective maker. A table that several ranks of a node need is made once, in shared memory, as
/// far as the system has room. `comm` must outlive it.
TableMaker tables_on_node(const Communicator& comm, int threads);

/// Collective. The same after the fact, for loose tables that ranks have each made: where they are
/// equal, each frees its own. Returns the bytes of all tables that are now borrowed.
Index share_on_node(const Communicator& comm, const Tables& tables);

}  // namespace sagitta
