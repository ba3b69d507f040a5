#pragma once

#include <string>

#include "plane/problem.hpp"
#include "support/range.hpp"

namespace sagitta::plane {

/// Who holds what on a domain without a tree. It calls no MPI.
class PassChoices {
 public:
  /// Throws if the options do not suit the ranks. `problem` must outlive it.
  PassChoices(const Problem& problem, int ranks);

  /// With the automatic choices made. Rank r is in the field set r mod field_sets.
  const Options& options() const { return options_; }
  /// The most fields that a set takes at a time.
  Index batch() const { return batch_; }
  /// What a rank needs at the most, for the set-up and a call with one field.
  double peak_bytes() const { return peak_bytes_; }

  /// What a rank's arrays hold without a layout. On the deltoid the coefficients are whole orders.
  /// On a curve an order's do not lie together, so it lists none.
  Range orders_of(int rank) const { return rank < ssize(orders_) ? orders_[rank] : Range{}; }
  Range coefficients_of(int rank) const;
  Range points_of(int rank) const { return part_of({0, problem_->grid.size()}, rank, ranks_); }

  std::string report() const;

 private:
  const Problem* problem_;
  int ranks_;
  Options options_;
  Index batch_;
  double peak_bytes_;
  std::vector<Range> orders_;
};

/// Where row r starts in a triangle whose first row is so long.
inline Index start_of_row(Index row, Index longest) { return row * longest - row * (row - 1) / 2; }

}  // namespace sagitta::plane
