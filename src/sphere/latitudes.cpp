#include "sphere/latitudes.hpp"

#include "numeric/gauss_legendre.hpp"

namespace sagitta {
namespace {

Hemisphere gaussian(Index rings) {
  Hemisphere north;
  for (const GaussNode& node : gauss_legendre(rings)) {
    north.colatitudes.push_back(node.angle);
    north.weights.push_back(node.weight.hi / 2);
  }
  return north;
}

/// Rings at (first + i) pi / steps, as far as the equator.
Hemisphere equiangular(double first, Index steps) {
  Hemisphere north;
  for (DoubleDouble position = first; 2 * position <= steps; position += 1) {
    north.colatitudes.push_back(kPi * (position / steps));
    north.weights.push_back((position.hi == 0 ? 0.5 : 1) / static_cast<double>(steps));
  }
  return north;
}

}  // namespace

Hemisphere northern_hemisphere(const Grid& grid) {
  if (grid.latitude_kind() == Grid::Latitudes::gaussian) return gaussian(grid.rings());
  if (grid.latitude_kind() == Grid::Latitudes::centred) return equiangular(0.5, grid.rings());
  return equiangular(0, grid.rings() - 1);
}

}  // namespace sagitta
