#pragma once

#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "sagitta/fields.hpp"
#include "support/range.hpp"

namespace sagitta::cli {

/// The ranks that read and write whole fields, for formats such as GRIB in which a rank cannot
/// reach its own part alone. They are spread evenly over all ranks, from rank 0 on, and divide the
/// fields of each batch among them.
class IoRanks {
 public:
  /// `world` must outlive them.
  IoRanks(const Communicator& world, int count) : world_(&world), count_(count) {}

  int count() const { return count_; }
  bool include_me() const { return number_of(world_->rank()).has_value(); }

  /// Which of a batch's `fields` fields this rank reads or writes. Empty unless it is an I/O rank.
  Range share(Index fields) const { return share_of(world_->rank(), fields); }
  /// Call it after each batch, so that batches with fewer fields than I/O ranks do not all go to
  /// the same ones.
  void rotate_shares() { rotation_ = (rotation_ + 1) % count_; }

  // Both are collective. `whole` holds this rank's share of the fields, each complete. `parts`
  // holds the doubles `part` of every field of the batch.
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
