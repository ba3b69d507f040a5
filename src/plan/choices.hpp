#pragma once

#include "plan/cost_model.hpp"
#include "plan/decomposition.hpp"
#include "plan/field_split.hpp"
#include "sphere/ring_orders.hpp"
#include "support/checks.hpp"

namespace sagitta {

/// Every decision of a plan, as plain data. Making one builds nothing and does not call MPI.
struct PlanChoices {
  /// Throws if the arguments make no plan.
  PlanChoices(Grid target, Index degree, int all_ranks, const Options& wishes, const Tuning& sizes,
            Index precision);

  Skeleton skeleton() const { return sphere_skeleton(truncation, options.block); }
  bool can_analyze() const { return truncation <= grid.max_truncation(); }
  /// Such as "T1279 on O1280".
  std::string title() const;

  /// Gives each order set the orders in its list.
  void deal_orders(std::vector<std::vector<Index>> lists);
  int order_sets() const { return static_cast<int>(orders_.size()); }
  const std::vector<std::vector<Index>>& order_lists() const { return orders_; }
  /// Of a rank. It is `order_sets()` or more for an idle one.
  int order_set(int rank) const { return rank / options.field_sets; }

  /// What a rank transforms, for the fields of its set.
  std::span<const Index> orders_of(int rank) const;
  Range rings_of(int rank) const;
  /// Its part of those, which its arrays hold for all fields unless a layout says otherwise.
  std::span<const Index> own_orders(int rank) const;
  Range own_rings(int rank) const;

  /// The orders of the Legendre functions that a rank's scalars and vectors need, ascending.
  std::vector<Index> bases_of(int rank) const;
  /// The ranks that need any of these.
  Members users_of(Range bases) const;
  /// The predicted size of the tables that a rank uses.
  double bytes_on(int rank) const;

  FieldSplit split(const SeriesCounts& cargo) const;
  Workload workload() const;

  Grid grid;
  Index truncation;
  int ranks;
  Options options;  ///< with the automatic choices made
  Tuning tuning;
  Index real_bytes;
  Estimate estimate;
  RingOrders ring_orders;
  /// Among the order sets.
  Distribution distribution;

 private:
  Range own_part(int rank, const std::vector<double>& costs) const;

  std::vector<std::vector<Index>> orders_;
  std::vector<int> holders_;  // the set of each order
};

}  // namespace sagitta
