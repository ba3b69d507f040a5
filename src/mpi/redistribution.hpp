#pragma once

#include <span>
#include <vector>

#include "mpi/all_to_all.hpp"
#include "sagitta/fields.hpp"
#include "support/buffer.hpp"

namespace sagitta {

/// Items with consecutive numbers, which lie from `place` on in a rank's array.
struct Holding {
  Range items;
  Index place;
};

/// The holdings of an array that has these runs of items one after another.
std::vector<Holding> in_turn(std::span<const Range> runs);

/// Moves fields between two ways of dealing their items to the ranks. An item that only one side
/// has is left alone. On the first side a rank has all fields. On the second, rank r has those of
/// field set r mod `field_sets`.
template <class Real>
class Redistribution {
 public:
  enum class Way { forward, back };

  /// The same fields on the side that they leave, and on the other.
  struct Arrays {
    ValuesView<const Real> from;
    ValuesView<Real> to;
  };

  /// What this rank holds on one side and `peer` on the other.
  struct Piece {
    int peer;
    Range here;
    Index there;  ///< the place in the peer's array if that is this rank, and else in its message
  };

  /// Collective. Forward is from the first side to the second. `comm` must outlive it.
  Redistribution(const Communicator& comm, std::span<const Holding> first,
                 std::span<const Holding> second, int threads, int field_sets = 1);

  /// Collective. Makes room for moves of up to this many fields in a set, from all arrays.
  void reserve(Index fields);

  /// Collective. One message to each rank carries all arrays. shares[set * arrays.size() + a] says
  /// which fields of array a, as the first side numbers them, that set's ranks have on the second.
  void move(Way way, std::span<const Arrays> arrays, std::span<const Range> shares);

  /// Collective. With one set, it moves all fields and makes room for them.
  void move(Way way, std::span<const Arrays> arrays);

  /// @name A move in steps
  /// For a caller that has no arrays on the second side, and works in the messages and in the first
  /// side's arrays themselves. Forward goes `lay_out`, `pack`, `start` and `finish`. Back goes
  /// `lay_out`, `start`, `finish` and `unpack`.
  /// @{

  std::span<const Piece> second_pieces() const { return second_.pieces; }
  /// So many rows of a peer's items on the second side. Each array's fields follow the last one's.
  ValuesView<Real> message(int peer, Index rows) const;

  void lay_out(std::span<const Range> shares);
  void pack(std::span<const Arrays> arrays, std::span<const Range> shares) const;
  void unpack(std::span<const Arrays> arrays, std::span<const Range> shares) const;
  /// Both are collective.
  void start(Way way);
  void finish() { messages_->finish(); }

  /// @}

 private:
  enum class Copy { pack, unpack, own };

  struct Side {
    std::vector<Piece> pieces;
    std::vector<Piece> tiles;   ///< the same, cut short enough to stay in cache
    std::vector<Index> totals;  ///< of the items for each other rank
    std::vector<Range> blocks;  ///< of the buffer, in bytes
  };

  /// Collective. Cuts `own` into the pieces that each rank has in its `opposite`.
  Side match(std::span<const Holding> own, std::span<const Holding> opposite) const;
  /// The shares that travel between this rank, on `side`, and a peer: those of the set of whichever
  /// of the two is on the second side.
  std::span<const Range> shares_with(const Side& side, int peer,
                                     std::span<const Range> shares) const;
  /// Gives each peer a block of the buffer from `end` on, and returns the new end.
  Index lay_out(Side& side, std::span<const Range> shares, Index end) const;
  void copy(Copy what, const Side& side, std::span<const Arrays> arrays,
            std::span<const Range> shares) const;

  const Communicator* comm_;
  int threads_;
  int field_sets_;
  Side first_;
  Side second_;
  std::optional<AllToAll> messages_;
  Index most_fields_ = 0;
  Buffer<std::byte> buffer_;
};

}  // namespace sagitta
