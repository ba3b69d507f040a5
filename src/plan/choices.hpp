#pragma once

#include <memory>

#include "plan/decomposition.hpp"
#include "plan/field_split.hpp"
#include "plan/geometry.hpp"

namespace sagitta {

/// What the batches of a call depend on, beside its series. It is the same on all ranks.
struct CallArrays {
  /// The fields of its arrays on the grid, with a complex one as two.
  Index grid_rows = 0;
  /// The most points of a field that any rank sends and receives on the way to its host.
  Index moved_points = 0;
  /// Whether any messages leave a node. Within one, a message exists once.
  bool spans_nodes = true;
  /// The series that the buffers of earlier calls can hold.
  Index room = 0;
  bool in_one_batch = false;
};

/// The options, unless their threads, field sets or batches are out of range.
const Options& checked_shares(const Options& options, int ranks);

/// Every decision of a plan, as plain data. Making one builds nothing and does not call MPI.
struct PlanChoices {
  /// Throws if the arguments make no plan. `precision` is the bytes of a real number.
  PlanChoices(std::shared_ptr<const Geometry> problem, int all_ranks, const Options& wishes,
              const Tuning& sizes, Index precision);

  const OrderBases& bases() const { return geometry->bases; }
  Skeleton skeleton() const { return geometry->skeleton(options.block); }
  /// Of one series on one ring.
  Index cell_bytes() const { return bases().parts() * real_bytes; }

  /// Gives each order set the orders in its list.
  void deal_orders(std::vector<std::vector<Index>> lists);
  int order_sets() const { return static_cast<int>(orders_.size()); }
  const std::vector<std::vector<Index>>& order_lists() const { return orders_; }
  /// Of a rank. The first is `order_sets()` or more for an idle one.
  int order_set(int rank) const { return rank / options.field_sets; }
  int field_set(int rank) const { return rank % options.field_sets; }
  bool is_idle(int rank) const { return order_set(rank) >= order_sets(); }
  /// The field sets whose hosts hold different fields' coefficients.
  int spread_sets() const { return options.spread_fields ? options.field_sets : 1; }
  /// Whether coefficients must travel between the hosts' arrays and the field sets.
  bool copies_spectra() const { return options.field_sets > spread_sets(); }

  /// What a rank transforms, for the fields of its set.
  std::span<const Index> orders_of(int rank) const;
  Range rings_of(int rank) const;
  /// Its part of those, which its arrays hold unless a layout says otherwise.
  std::span<const Index> own_orders(int rank) const;
  Range own_rings(int rank) const;

  /// The orders of the bases that a rank's series of any family are expanded in, ascending.
  std::vector<Index> bases_of(int rank) const;
  /// The ranks that need any of these.
  Members users_of(Range bases) const;
  /// The predicted size of the tables that a rank uses.
  double bytes_on(int rank) const;

  /// `sets` must outlive the result.
  FieldSplit split(std::span<const FieldShare> sets, const CallArrays& arrays) const;
  Workload workload() const;

  std::shared_ptr<const Geometry> geometry;
  int ranks;
  Options options;  ///< with the automatic choices made
  Tuning tuning;
  Index real_bytes;
  Estimate estimate;
  /// Among the order sets.
  Distribution distribution;

 private:
  void cut_windows();

  std::vector<std::vector<Index>> orders_;
  Index cells_ = 0;           // of one series and one window, on all rings
  std::vector<int> holders_;  // the set of each order
};

}  // namespace sagitta
