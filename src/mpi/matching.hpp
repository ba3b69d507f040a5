#pragma once

#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Items with consecutive numbers, which lie from `place` on in a rank's array.
struct Holding {
  Range items;
  Index place;
};

/// The holdings of an array that has these runs of items one after another.
std::vector<Holding> in_turn(std::span<const Range> runs);

/// Which items each rank has in common with this one, between two ways of dealing them.
struct Matching {
  /// What this rank holds on one side and `peer` on the other.
  struct Piece {
    int peer;
    Range here;
    Index there;  ///< the place in the peer's array if that is this rank, and else in its message
  };

  struct Side {
    std::vector<Piece> pieces;
    std::vector<Piece> tiles;   ///< the same, cut short enough to stay in cache
    std::vector<Index> totals;  ///< of the items for each other rank
  };

  /// Collective.
  Matching(const Communicator& comm, std::span<const Holding> on_first,
           std::span<const Holding> on_second);

  Side first;
  Side second;
};

}  // namespace sagitta
