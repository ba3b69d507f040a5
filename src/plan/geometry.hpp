#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "connection/costs.hpp"
#include "plan/families.hpp"
#include "plan/order_bases.hpp"
#include "support/map.hpp"

namespace sagitta {

/// The highest order that each ring takes part in.
struct RingOrders {
  std::span<const Index> of(Map map, const Family& family) const {
    return by_map_and_spin[static_cast<int>(map)][family.spin];
  }
  /// In either map and any family.
  std::vector<Index> of_any() const;

  std::array<std::vector<std::vector<Index>>, 2> by_map_and_spin;
};

/// The part of the rings where an anchor's functions are not negligible.
struct AnchorReach {
  Index first_ring;
  double rings;
  double table_entries;  ///< of all chains of one order
};

/// The costs of what a domain brings to the engine, in the units of Prices.
struct FactorCosts {
  double bytes = 0;
  double flops = 0;  ///< of one field, without FFTs
  /// Of the chain map on one real column, and of the ring stage on one field.
  double column_time = 0;
  double ring_time = 0;
};

/// A truncation and a grid on some domain, as the planner sees them. Making one builds no operator.
/// What the engine needs beyond this, once it builds, is in Factors.
struct Geometry {
  explicit Geometry(OrderBases of_orders) : bases(std::move(of_orders)) {}
  virtual ~Geometry() = default;

  virtual AnchorReach reach(Index anchor) const = 0;
  virtual FactorCosts factor_costs(const Prices& prices, bool direct, bool compact) const = 0;

  Index rings() const { return ssize(ring_offsets) - 1; }
  Index points() const { return ring_offsets.back(); }
  /// The rings that a panel holds: all, or the northern ones of mirror pairs.
  Index panel_rings() const { return ceil_div(rings(), bases.symmetries()); }
  Range points_of(Range rings) const {
    return {ring_offsets[rings.begin], ring_offsets[rings.end]};
  }
  /// The first of the panel's rings on which synthesis has this order of a scalar.
  Index first_ring_with(Index order) const;
  std::vector<Index> ring_lengths(Range rings) const;
  /// The predicted size of the FFTs' tables for these rings.
  double fft_bytes(Range rings, Index real_bytes) const;

  /// Such as "T1279 on O1280".
  std::string title;
  /// What a report calls the chain map.
  std::string chain_map_name;
  OrderBases bases;
  std::span<const Family> families = std::span(kFamilies).first(1);
  /// The number of points before each ring, and then that of all.
  std::vector<Index> ring_offsets;
  RingOrders ring_orders;
  bool has_poles = false;
  /// That the cost model expects in a call. A plan's bits may not depend on the true number.
  Index usual_fields = 1;
  /// Whether the second factor is a wave, so that the ring stage is an FFT.
  bool has_waves = true;
  /// Whether a rank's orders must follow each other, unless its host says otherwise.
  bool has_consecutive_orders = false;
  /// The error that analysis gives if the grid is too coarse for it, and otherwise empty.
  std::string analysis_error;
};

}  // namespace sagitta
