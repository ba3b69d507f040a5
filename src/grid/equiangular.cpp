#include "grid/equiangular.hpp"

#include "fft/series_dft.hpp"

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

std::vector<double> interpolating_weights(Hemisphere north, Index rings) {
  const bool has_poles = north.colatitudes[0].hi == 0;
  const Index steps = has_poles ? rings - 1 : rings;
  // The mean of cos(2 n t) on the sphere is 1 / (1 - 4 n^2), and odd waves have none.
  const auto term = [&](Index, Index n) -> std::complex<double> {
    if (2 * n >= rings) return 0;
    const double mean = (n == 0 || 2 * n == steps ? 1.0 : 2.0) / (1 - 4 * n * n);
    return has_poles ? mean : mean * conj(root_of_unity(n, 2 * steps));
  };
  SeriesDft(steps).apply(1, ssize(north.weights), term,
                         [&](Index, Index ring, auto sum) { north.weights[ring] *= sum.real(); });
  return mirrored(std::move(north.weights), rings);
}

}  // namespace sagitta
