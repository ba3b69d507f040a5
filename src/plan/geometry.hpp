#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "connection/costs.hpp"
#include "grid/kind.hpp"
#include "plan/families.hpp"
#include "plan/order_bases.hpp"
#include "support/map.hpp"

namespace sagitta {

/// The highest order that each ring takes part in.
struct RingOrders {
  std::span<const Index> of(Map map, const Family& family) const {
    return by_map_and_family[static_cast<int>(map)][family.number];
  }
  /// In either map and any family.
  std::vector<Index> of_any() const;

  std::array<std::vector<std::vector<Index>>, 2> by_map_and_family;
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
  /// Whether the chain map follows anchors, and only in analysis.
  bool is_quadrature = false;
};

/// A truncation and a grid on some domain, as the planner sees them. Making one builds no operator.
/// What the engine needs beyond this, once it builds, is in Factors.
struct Geometry {
  explicit Geometry(OrderBases of_orders) : bases(std::move(of_orders)), orders(bases.orders()) {}
  virtual ~Geometry() = default;

  virtual AnchorReach reach(Index anchor) const = 0;
  virtual FactorCosts factor_costs(const Prices& prices, bool direct, bool compact) const = 0;

  Index rings() const { return ssize(ring_offsets) - 1; }
  Index points() const { return ring_offsets.back(); }
  /// The coefficients of a whole field.
  Index spectral_size() const { return bases.offset(orders); }
  Index highest_spin() const { return std::ranges::max(families, {}, &Family::spin).spin; }
  /// The orders of the bases that any family needs are below this.
  Index basis_orders() const {
    return std::min(std::max(orders, highest_spin() + 1), bases.orders());
  }
  Skeleton skeleton(Index width) const { return {basis_orders(), width, bases.period()}; }

  /// The rings that a panel holds: all, or one for each mirror pair.
  Index panel_rings() const { return bases.symmetries() == 1 ? rings() : ssize(ring_pairs); }
  RingPair rings_of_row(Index row) const {
    return bases.symmetries() == 1 ? RingPair{row} : ring_pairs[row];
  }
  /// Counted along the rings. Those are their numbers too, unless the grid is nested.
  Range points_of(Range rings) const {
    return {ring_offsets[rings.begin], ring_offsets[rings.end]};
  }
  /// The numbers of the rings' points, ascending.
  std::vector<Range> runs_of(Range rings) const;
  /// The number of each point along a ring.
  void list_points(Index ring, std::span<Index> numbers) const;
  /// Whether each ring's points go round its circle once, and have consecutive numbers.
  bool has_plain_rings() const { return nested_nside == 0 && circles.empty(); }
  Circle circle(Index ring) const {
    return circles.empty() ? Circle{points_of({ring, ring + 1}).size()} : circles[ring];
  }
  /// The first of the panel's rings on which a map has this order of a scalar.
  Index first_ring_with(Index order, Map map = Map::synthesis) const;
  /// Of their whole circles.
  std::vector<Index> ring_lengths(Range rings) const;
  /// The predicted size of the FFTs' tables for these rings.
  double fft_bytes(Range rings, Index real_bytes) const;

  /// Such as "T1279 on O1280".
  std::string title;
  /// What a report calls the chain map.
  std::string chain_map_name;
  OrderBases bases;
  /// A field has the orders below this.
  Index orders;
  std::vector<Family> families{kFamilies.front()};
  /// The number of points before each ring, and then that of all.
  std::vector<Index> ring_offsets;
  /// With two symmetries: the rings of each of a panel's rows, and the rows on the equator.
  std::vector<RingPair> ring_pairs;
  Range equator;
  /// Of each ring, unless all are whole circles.
  std::vector<Circle> circles;
  /// Above 0 for HEALPix in nested order.
  Index nested_nside = 0;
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
