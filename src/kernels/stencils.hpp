#pragma once

#include <span>

#include "sagitta/types.hpp"

namespace sagitta {

/// The most rows and columns of a stencil. Beyond these, rounding outweighs the window's error.
template <class Real>
inline constexpr Index kWidestStencil = sizeof(Real) == sizeof(double) ? 17 : 8;
/// The kernels take a stencil's rows in whole vectors, which are at most this long together.
inline constexpr Index kStencilReach = 24;
/// The same in whole cache lines of either precision.
inline constexpr Index kPolynomialStride = 32;

/// A point, and the square of samples around it.
template <class Real>
struct Stencil {
  /// The arguments of the polynomials for the rows and the columns, from -1 to 1.
  Real row;
  Real column;
  /// The place of its first sample in the tile.
  Index corner : 16;
  /// Which of the values is its own.
  Index slot : 48;
};

/// The points in one tile of a grid, for some series.
template <class Real>
struct TileStencils {
  std::span<const Stencil<Real>> points;
  Index width;
  /// The weights, aligned as a Buffer is. Each power, from the highest, has kPolynomialStride
  /// coefficients that end in zeros. The degree is odd.
  std::span<const Real> polynomials;

  Index series;
  /// Series s has its sample (i, j) at samples[s * series_stride + i * row_stride + j],
  Real* samples;
  Index series_stride;
  Index row_stride;
  /// and a point's value at values[slot * slot_stride + s].
  Real* values;
  Index slot_stride;
};

/// Each value becomes the weighted sum over its stencil.
template <class Real>
void interpolate_tile(const TileStencils<Real>& tile);
/// The transpose, which adds to the samples, point after point.
template <class Real>
void spread_tile(const TileStencils<Real>& tile);

}  // namespace sagitta
