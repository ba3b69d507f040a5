#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// Rings of equally spaced points on the sphere. Rings run from north to south, and their points
/// eastwards from longitude 0.
class Grid {
 public:
  enum class Latitudes {
    gaussian,
    centred,     ///< equiangular, half a step from the poles
    with_poles,  ///< equiangular, from pole to pole
  };

  /// F<N>, O<N>, N<N>, gauss:<R>x<L>, centred:<R>x<L> or latlon:<R>x<L>.
  /// A grid has at most 10^6 rings, of at most 10^7 points each.
  static Grid parse(std::string_view name);

  /// One ring for each count of points.
  Grid(Latitudes latitudes, std::vector<Index> ring_points);

  /// The name that `parse` takes, or a description if the grid has none.
  std::string name() const;

  Latitudes latitude_kind() const { return latitudes_; }
  /// Of each ring, in degrees north.
  std::vector<double> latitudes() const;
  /// Each ring's share of the global mean: Gauss's, Fejer's or Clenshaw and Curtis's weights. They
  /// sum to 1.
  std::vector<double> weights() const;

  Index rings() const { return static_cast<Index>(offsets_.size()) - 1; }
  Index points() const { return offsets_.back(); }
  Index ring_points(Index ring) const { return ring_offset(ring + 1) - ring_offset(ring); }
  /// The number of points north of the ring, for 0 <= ring <= rings().
  Index ring_offset(Index ring) const { return offsets_.at(static_cast<std::size_t>(ring)); }
  /// Whether all rings have the same number of points.
  bool is_full() const;

  /// The highest truncation that analysis can give. Synthesis takes any.
  Index max_truncation() const;

  bool operator==(const Grid&) const = default;

 private:
  Latitudes latitudes_;
  std::vector<Index> offsets_;
};

/// The highest order that RingLimit::ifs keeps on each ring, from 0 to `truncation`.
std::vector<Index> ifs_highest_orders(const Grid& grid, Index truncation);

}  // namespace sagitta
