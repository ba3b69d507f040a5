#pragma once

#include <span>
#include <vector>

#include "mpi/all_to_all.hpp"
#include "support/buffer.hpp"
#include "support/views.hpp"

namespace sagitta {

/// Items with consecutive numbers, which lie from `place` on in a rank's array.
struct Holding {
  Range items;
  Index place;
};

/// The holdings of an array that has these runs of items one after another.
std::vector<Holding> in_turn(std::span<const Range> runs);

/// Forward is from a Redistribution's first side to its second.
enum class Way { forward, back };

/// The fields of a message in their order, on the side that they leave and on the other. A side
/// that this rank has no array for has no fields.
template <class Real>
class FieldRuns {
 public:
  /// Fields that are evenly spaced on both sides.
  struct Run {
    ValuesView<const Real> from;
    ValuesView<Real> to;
    Index fields;
  };

  void reserve(Index fields) { runs_.reserve(fields); }
  void clear() {
    runs_.clear();
    fields_ = 0;
  }
  /// Adds field 0 of these arrays.
  void append(ValuesView<const Real> from, ValuesView<Real> to) {
    const auto continues = [&](const auto& last, const auto& next) {
      return last.fields() == 0 ? next.fields() == 0 : lies_after(last, runs_.back().fields, next);
    };
    if (runs_.empty() || !continues(runs_.back().from, from) || !continues(runs_.back().to, to)) {
      runs_.push_back({from, to, 0});
    }
    ++runs_.back().fields;
    ++fields_;
  }

  std::span<const Run> runs() const { return runs_; }
  Index fields() const { return fields_; }

 private:
  std::vector<Run> runs_;
  Index fields_ = 0;
};

/// What travels between this rank and rank r, as entry r modulo the size of a list.
template <class Real>
struct Shares {
  /// With this rank on the first side. What it keeps for itself is here too, with both arrays.
  std::span<const FieldRuns<Real>> first;
  std::span<const FieldRuns<Real>> second;
};

/// Moves fields between two ways of dealing their items to the ranks. An item that only one side
/// has is left alone. Ranks that hold different fields may hold the same items.
template <class Real>
class Redistribution {
 public:
  /// What this rank holds on one side and `peer` on the other.
  struct Piece {
    int peer;
    Range here;
    Index there;  ///< the place in the peer's array if that is this rank, and else in its message
  };

  /// Collective. `comm` must outlive it.
  Redistribution(const Communicator& comm, std::span<const Holding> first,
                 std::span<const Holding> second, int threads);

  /// Collective. Makes room for moves whose messages have up to this many fields.
  void reserve(Index fields);

  /// Collective. One message to each rank carries all its fields.
  void move(Way way, const Shares<Real>& shares);
  /// The same, after making just the room that it needs.
  void move_once(Way way, const Shares<Real>& shares);

  /// @name A move in steps
  /// For a caller that has no arrays on the second side, and works in the messages and in the first
  /// side's arrays themselves. Forward goes `lay_out`, `pack`, `start` and `finish`. Back goes
  /// `lay_out`, `start`, `finish` and `unpack`.
  /// @{

  std::span<const Piece> second_pieces() const { return second_.pieces; }
  /// So many rows of a peer's items on the second side.
  ValuesView<Real> message(int peer, Index rows) const;

  /// Returns the bytes of all messages.
  Index lay_out(const Shares<Real>& shares);
  void pack(const Shares<Real>& shares) const { copy(Copy::pack, first_, shares); }
  void unpack(const Shares<Real>& shares) const { copy(Copy::unpack, first_, shares); }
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
  const FieldRuns<Real>& share_with(const Side& side, int peer, const Shares<Real>& shares) const;
  /// Gives each peer a block of the buffer from `end` on, and returns the new end.
  Index lay_out(Side& side, const Shares<Real>& shares, Index end) const;
  void copy(Copy what, const Side& side, const Shares<Real>& shares) const;

  const Communicator* comm_;
  int threads_;
  Side first_;
  Side second_;
  std::optional<AllToAll> messages_;
  Index most_fields_ = 0;
  Buffer<std::byte> buffer_;
};

}  // namespace sagitta
