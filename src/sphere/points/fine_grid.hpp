#pragma once

#include <algorithm>
#include <cmath>

#include "fft/dft.hpp"
#include "kernels/stencils.hpp"
#include "sagitta/grid.hpp"
#include "sphere/meridian/sinh_window.hpp"

namespace sagitta {

/// The centred grid from which a window interpolates to scattered points. It has twice the rings
/// and columns that the series needs. Its *bands* of rings are what ranks and threads share out,
/// and a band is cut into *tiles*. None of this depends on the ranks.
class FineGrid {
 public:
  static constexpr Index kBandRings = 32;
  static constexpr Index kTileColumns = 256;
  /// From row to row of a tile that has been copied out, with all that its stencils reach.
  static constexpr Index kTileStride = kTileColumns + kStencilReach;
  /// A tile's points go by *patches* of so many columns, which stay in the first cache.
  static constexpr Index kPatchColumns = 32;

  static_assert(2 * kBandRings * kTileStride < 1 << 15, "a stencil's corner has 16 bits");

  FineGrid(Index truncation, Index highest_order, SinhWindow window)
      : window_(window),
        rings_(2 * smooth_from(std::max(truncation + 1, kBandRings / 2))),
        columns_(4 * smooth_from(std::max<Index>(highest_order + 1, 8))),
        down_{-1.0 * rings_, 180, 0.5 * (rings_ + 1 - window.width()) + margin()},
        along_{1.0 * columns_, 360, 1 - 0.5 * window.width()} {}

  const SinhWindow& window() const { return window_; }
  Grid grid() const { return {Grid::Latitudes::centred, std::vector<Index>(rings_, columns_)}; }
  Index rings() const { return rings_; }
  Index columns() const { return columns_; }
  /// The rings that stencils reach on either side of their band.
  Index margin() const { return ceil_div(window_.width(), 2); }

  /// The last band also takes the rings that are left over.
  Index bands() const { return rings_ / kBandRings; }
  Range rings_of(Range some) const {
    const auto first = [&](Index band) { return band == bands() ? rings_ : band * kBandRings; };
    return {first(some.begin), first(some.end)};
  }
  Index tiles_in_band() const { return ceil_div(columns_, kTileColumns); }
  Index patches_in_band() const { return tiles_in_band() * (kTileColumns / kPatchColumns); }

  Index band_of(Location point) const { return band_at(row_of(point)); }
  /// Within its band.
  Index patch_of(Location point) const {
    return wrapped(along_.cell(within_a_turn(point.longitude))) / kPatchColumns;
  }

  template <class Real>
  Stencil<Real> stencil_of(Location point, Index slot) const {
    const double longitude = within_a_turn(point.longitude);
    const Index row = row_of(point);
    const Index column = along_.cell(longitude);
    const Index corner =
        (row - band_at(row) * kBandRings) * kTileStride + wrapped(column) % kTileColumns;
    return {static_cast<Real>(down_.argument(point.latitude, row)),
            static_cast<Real>(along_.argument(longitude, column)), corner, slot};
  }

 private:
  /// An angle in degrees lies at angle * cells / degrees + shift.
  struct Axis {
    double cells;
    double degrees;
    double shift;

    /// Next to an edge this may be the neighbour, whose polynomials still hold there.
    Index cell(double angle) const {
      return static_cast<Index>(std::floor(angle * (cells / degrees) + shift));
    }
    /// From -1 to 1 across the cell. The difference is rounded once, so a large grid loses nothing.
    double argument(double angle, Index cell) const {
      return std::fma(angle, cells, (shift - 0.5 - cell) * degrees) / (0.5 * degrees);
    }
  };

  static double within_a_turn(double longitude) {
    return std::abs(longitude) <= 360 ? longitude : std::fmod(longitude, 360);
  }
  /// The first ring of its stencil, counted from the margin beyond the north pole.
  Index row_of(Location point) const {
    return std::clamp<Index>(down_.cell(point.latitude), 0, rings_);
  }
  Index band_at(Index row) const { return std::min(row / kBandRings, bands() - 1); }
  Index wrapped(Index column) const {
    while (column < 0) column += columns_;
    return column < columns_ ? column : column - columns_;
  }

  SinhWindow window_;
  Index rings_;
  Index columns_;
  Axis down_;
  Axis along_;
};

}  // namespace sagitta
