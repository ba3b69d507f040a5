#include "grid/equiangular.hpp"

namespace sagitta {

Hemisphere equiangular_hemisphere(double first, Index steps) {
  Hemisphere north;
  for (DoubleDouble position = first; 2 * position <= steps; position += 1) {
    north.colatitudes.push_back(kPi * (position / steps));
    north.weights.push_back((position.hi == 0 ? 0.5 : 1) / static_cast<double>(steps));
  }
  north.pairs = mirror_pairs(first == 0 ? steps + 1 : steps);
  return north;
}

std::vector<double> interpolating_weights(Hemisphere north, Index rings, fftw_r2r_kind cosines) {
  // The mean of cos(k t) on the sphere is 1 / (1 - k^2) for even k, and 0 for odd k.
  std::vector<double> sums(rings);
  for (Index k = 0; k < rings; k += 2) sums[k] = 1.0 / (1 - k * k);
  fftw_execute(make_fftw_plan(fftw_plan_r2r_1d, static_cast<int>(rings), sums.data(), sums.data(),
                              cosines, FFTW_ESTIMATE | FFTW_UNALIGNED)
                   .get());
  for (Index ring = 0; 2 * ring < rings; ++ring) north.weights[ring] *= sums[ring];
  return mirrored(std::move(north.weights), rings);
}

}  // namespace sagitta
