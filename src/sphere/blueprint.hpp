#pragma once

#include "parallel/distribution.hpp"
#include "sphere/cost_model.hpp"
#include "support/checks.hpp"

namespace sagitta {

/// Every decision of a plan, as plain data. Making one builds nothing and does not call MPI.
struct Blueprint {
  /// Throws if the arguments make no plan.
  Blueprint(Grid target, Index degree, int ranks, const Options& wishes, const Tuning& sizes,
            Index precision);

  Skeleton skeleton() const { return sphere_skeleton(truncation, options.block); }
  bool can_analyze() const { return truncation <= grid.max_truncation(); }
  /// The predicted size of a rank's tables.
  double bytes_on(int rank) const;

  /// Gives each rank the orders in its list.
  void deal_orders(const std::vector<std::vector<Index>>& lists);
  std::span<const Index> orders_of(int rank) const;
  /// The orders of the Legendre functions that a rank's scalars and vectors need, ascending.
  std::vector<Index> bases_of(int rank) const;
  /// The ranks that need any of these.
  Members users_of(Range bases) const;

  Grid grid;
  Index truncation;
  Options options;  ///< with the automatic choices made
  Tuning tuning;
  Index real_bytes;
  Estimate estimate;
  Distribution distribution;

 private:
  std::vector<Index> dealt_;  // the ranks' orders in turn
  std::vector<int> holders_;  // of each order
};

}  // namespace sagitta
