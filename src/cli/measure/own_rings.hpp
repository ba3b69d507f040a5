#pragma once

#include <span>
#include <vector>

#include "cli/measure/reference.hpp"
#include "sagitta/types.hpp"

namespace sagitta::cli::reference {

/// A plan's rings as the reference has them, and where a rank keeps its points.
class OwnRings {
 public:
  struct OwnRing {
    Index number = 0;  ///< in the grid
    Latitude latitude;
    Longitudes longitudes;
    /// The highest orders that synthesis gives to the ring, and that analysis takes from it.
    Index synthesised = 0;
    Index analysed = 0;
    Index start = 0;  ///< the rank's points on its rings before this one
  };

  /// `rings` and `points` are the rank's, and `top` is the plan's highest order.
  OwnRings(const Grid& grid, Index truncation, Index top, const Options& options,
           std::span<const Index> rings, std::span<const IndexRun> points);

  Index size() const { return std::ssize(own_); }
  const OwnRing& operator[](Index i) const { return own_[i]; }
  /// The rank's ring with this number, or null.
  const OwnRing* find(Index number) const;
  /// Of a ring's point j in the rank's array.
  Index place(const OwnRing& ring, Index j) const {
    return nested_.empty() ? ring.start + j : nested_[ring.start + j];
  }

  // These take any ring of the grid.
  Latitude latitude_of(Index number) const;
  Index analysed_orders(Index number) const;

 private:
  void find_nested_points(std::span<const IndexRun> points);

  const Grid& grid_;
  std::vector<Ring> given_;
  std::vector<Index> highest_;
  std::vector<OwnRing> own_;
  std::vector<Index> nested_;
};

}  // namespace sagitta::cli::reference
