#pragma once

#include <span>
#include <vector>

#include "mpi/mailboxes.hpp"
#include "mpi/matching.hpp"
#include "support/views.hpp"

namespace sagitta {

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
  /// Both are collective. `comm` must outlive it.
  Redistribution(const Communicator& comm, Matching matching, int threads);
  Redistribution(const Communicator& comm, std::span<const Holding> first,
                 std::span<const Holding> second, int threads)
      : Redistribution(comm, Matching(comm, first, second), threads) {}

  const Matching& matching() const { return matching_; }

  /// Collective. Makes room for moves whose messages have up to this many fields.
  void reserve(Index fields);

  /// Collective. One message to each rank carries all its fields.
  void move(Way way, const Shares<Real>& shares);
  /// The same, in room that it makes and frees.
  void move_once(Way way, const Shares<Real>& shares);

  /// @name A move in steps
  /// For a caller that has no arrays on the second side, and works in the messages and in the first
  /// side's arrays themselves. Forward goes `open`, `pack`, `start` and `finish`. Back goes `open`,
  /// `start`, `finish` and `unpack`. All but the copies are collective.
  /// @{

  /// So many rows of a peer's items on the second side.
  ValuesView<Real> message(int peer, Index rows) const;

  void open(const Shares<Real>& shares);
  void pack(const Shares<Real>& shares) const { copy(Copy::pack, matching_.first, shares); }
  void unpack(const Shares<Real>& shares) const { copy(Copy::unpack, matching_.first, shares); }
  void start(Way way) { blocks_->start(way, sizes_); }
  void finish() { blocks_->finish(); }

  /// @}

 private:
  using Side = Matching::Side;
  enum class Copy { pack, unpack, own };

  bool is_first(const Side& side) const { return &side == &matching_.first; }
  const FieldRuns<Real>& share_with(const Side& side, int peer, const Shares<Real>& shares) const;
  /// Sets `sizes_` for fields(side, peer) fields in each message.
  template <class Fields>
  void measure(const Fields& fields);
  void measure(const Shares<Real>& shares);
  void make_room(Mailboxes::Use use);
  void copy(Copy what, const Side& side, const Shares<Real>& shares) const;

  const Communicator* comm_;
  int threads_;
  Matching matching_;
  BlockSizes sizes_;
  Index most_fields_ = -1;
  std::optional<Mailboxes> blocks_;
};

}  // namespace sagitta
