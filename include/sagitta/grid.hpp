#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// A point of the sphere, in degrees north and east.
struct Location {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const Location&) const = default;
};

/// Equally spaced points on one latitude, from `first_longitude` eastwards. Angles are in degrees.
struct Ring {
  double latitude = 0;
  Index points = 0;
  double first_longitude = 0;
  /// From one point to the next, which is taken as the nearest fraction of a turn, and must be
  /// within 1e-12 of one whose denominator is at most 10^5. With 0 the points go round once.
  double step = 0;

  bool operator==(const Ring&) const = default;
};

/// Rings of equally spaced points on the sphere. Unless they are given one by one, rings run from
/// north to south, and their points eastwards from longitude 0 or, on HEALPix, its first pixel.
class Grid {
 public:
  enum class Latitudes {
    gaussian,
    centred,     ///< equiangular, half a step from the poles
    with_poles,  ///< equiangular, from pole to pole
    healpix,
    given,  ///< by the caller, ring by ring
  };

  /// F<N>, O<N>, N<N>, gauss:<R>x<L>, centred:<R>x<L>, latlon:<R>x<L>, or HEALPix as H<nside> in
  /// ring order and H<nside>:nested.
  /// A grid has at most 10^6 rings, of at most 10^7 points each.
  static Grid parse(std::string_view name);

  /// One ring for each count of points.
  Grid(Latitudes latitudes, std::vector<Index> ring_points);
  /// Any rings, in any order.
  explicit Grid(std::vector<Ring> rings);
  /// A regular grid from its north-western corner, `step` degrees apart, as far as the other edges
  /// and including them. An eastern edge below the western one is a turn further on.
  static Grid window(double step, Location north_west, Location south_east);

  /// The name that `parse` takes, or a description if the grid has none.
  std::string name() const;

  Latitudes latitude_kind() const { return latitudes_; }
  /// Of each ring, in degrees north.
  std::vector<double> latitudes() const;
  /// Each ring's share of the global mean: Gauss's, Fejer's or Clenshaw and Curtis's weights. They
  /// sum to 1. HEALPix gives each point the same, and given rings have the share of the area that
  /// is nearest to them.
  std::vector<double> weights() const;
  /// From the first to the last. The points of a nested grid are not numbered along them.
  std::vector<Ring> ring_list() const;
  /// Of each point, in the order of a field.
  std::vector<Location> locations() const;

  Index rings() const { return static_cast<Index>(offsets_.size()) - 1; }
  Index points() const { return offsets_.back(); }
  Index ring_points(Index ring) const { return ring_offset(ring + 1) - ring_offset(ring); }
  /// The number of points on the rings before it, for 0 <= ring <= rings().
  Index ring_offset(Index ring) const { return offsets_.at(static_cast<std::size_t>(ring)); }
  /// Whether all rings have the same number of points.
  bool is_full() const;
  /// Whether the points are numbered in HEALPix's nested order.
  bool is_nested() const { return is_nested_; }

  /// The highest truncation that analysis can give, or -1 if the grid covers only a part of the
  /// sphere. Synthesis takes any. On HEALPix and on given rings analysis is only approximate, and
  /// least squares make it exact.
  Index max_truncation() const;

  bool operator==(const Grid&) const = default;

 private:
  /// Checks the rings' lengths, which `offsets_` holds at first, and sums them.
  void count_points();

  Latitudes latitudes_;
  std::vector<Index> offsets_;
  std::vector<Ring> given_;
  bool is_nested_ = false;
};

/// The highest order that RingLimit::ifs keeps on each ring, from 0 to `truncation`.
std::vector<Index> ifs_highest_orders(const Grid& grid, Index truncation);

}  // namespace sagitta
