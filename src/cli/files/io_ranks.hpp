#pragma once

#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "sagitta/fields.hpp"
#include "support/range.hpp"

namespace sagitta::cli {

/// The ranks that handle whole fields, for a format that has no other way. They are spread evenly
/// over all ranks, from rank 0 on, and share the fields of each batch.
class IoRanks {
 public:
  /// `world` must outlive them.
  IoRanks(const Communicator& world, int count) : world_(&world), count_(count) {}

  int count() const { return count_; }
  bool include_me() const { return number_of(world_->rank()).has_value(); }

  /// This rank's among the fields of a batch.
  Range share(Index fields) const { return share_of(world_->rank(), fields); }
  /// Moves the shares on, so that small batches do not all go to the same porters.
  void rotate_shares() { rotation_ = (rotation_ + 1) % count_; }

  // Collective, between each porter's share, whole, and each rank's `part` of all fields.
  void scatter(ValuesView<const double> whole, Range part, ValuesView<double> parts) const;
  void gather(ValuesView<const double> parts, Range part, ValuesView<double> whole) const;

 private:
  std::optional<Index> number_of(int rank) const;
  Range share_of(int rank, Index fields) const;
  void move(bool scatters, Range part, ValuesView<const double> from, ValuesView<double> to) const;

  const Communicator* world_;
  int count_;
  int rotation_ = 0;
};

}  // namespace sagitta::cli
