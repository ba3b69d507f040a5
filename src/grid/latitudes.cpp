#include "grid/latitudes.hpp"

#include "numeric/gauss_legendre.hpp"
#include "fft/fftw.hpp"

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

std::vector<double> quadrature_weights(const Grid& grid) {
  const Index rings = grid.rings();
  const std::vector<double> north = northern_hemisphere(grid).weights;
  std::vector<double> weights(rings, 1);
  if (grid.latitude_kind() != Grid::Latitudes::gaussian) {
    // The mean of cos(k t) on the sphere is 1 / (1 - k^2) for even k, and 0 for odd k.
    for (Index k = 1; k < rings; ++k) weights[k] = k % 2 == 0 ? 1.0 / (1 - k * k) : 0;
    const auto kind =
        grid.latitude_kind() == Grid::Latitudes::centred ? FFTW_REDFT01 : FFTW_REDFT00;
    const FftwPlan cosines(make_fftw_plan(fftw_plan_r2r_1d, static_cast<int>(rings), weights.data(), weights.data(),
                                            kind, FFTW_ESTIMATE | FFTW_UNALIGNED));
    fftw_execute(cosines.get());
  }
  for (Index ring = 0; 2 * ring < rings; ++ring) {
    weights[rings - 1 - ring] = weights[ring] *= north[ring];
  }
  return weights;
}

}  // namespace sagitta
