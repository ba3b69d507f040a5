#pragma once

#include <vector>

#include "numeric/double_double.hpp"
#include "sagitta/grid.hpp"

namespace sagitta {

/// The rings from the north pole to the equator, which is included if the grid has it.
struct Hemisphere {
  /// In radians.
  std::vector<DoubleDouble> colatitudes;
  /// They sum to 1 over both hemispheres: half the Gauss weights on Gaussian grids, and the
  /// midpoint or trapezoid rule in colatitude on equiangular ones.
  std::vector<double> weights;
};

Hemisphere northern_hemisphere(const Grid& grid);

/// Of all rings, for the mean of the series in colatitude that interpolates them.
std::vector<double> quadrature_weights(const Grid& grid);

}  // namespace sagitta
