#include "plane/tiers.hpp"

namespace sagitta::domains {

Tiers::Tiers(const Problem& problem) : orders(problem.truncation + 1) {
  const std::vector<DoubleDouble> w(problem.domain.weight().begin(), problem.domain.weight().end());
  if (problem.domain.shape() == Domain::Shape::disk) {
    // x = 1 - 2 r^2
    chains = {{{0, w[0], (orders + 1) / 2}, 0}, {{1, w[0], orders / 2}, 1}};
    alternates = true;
    log_scale = -(w[0] + 2) * kLog2;
    position = [](DoubleDouble ring, DoubleDouble angle) -> Domain::Vertex {
      const double radius = std::sqrt(ring.hi / 2);
      return {radius * std::cos(angle.hi), radius * std::sin(angle.hi)};
    };
  } else if (problem.domain.shape() == Domain::Shape::triangle) {
    // 2x - 1 along the rings, and 2y / (1 - x) - 1 across them
    chains = {{{w[1] + w[2] + 1, w[0], orders}, 0}};
    across = {w[2], w[1], orders};
    position = [](DoubleDouble ring, DoubleDouble point) -> Domain::Vertex {
      return {(1 - ring / 2).hi, (ring / 2 * (1 - point / 2)).hi};
    };
  } else {
    chains = {{{w[0], w[1], orders}, 0}};
    across = {w[2], w[3], orders};
    raises = false;
    position = [](DoubleDouble ring, DoubleDouble point) -> Domain::Vertex {
      return {(1 - ring).hi, (1 - point).hi};
    };
  }
  offsets = {0};
  for (Index order = 0; order < orders; ++order)
    offsets.push_back(offsets.back() + basis(order).size);
}

Polynomials Tiers::polynomials(Index chain) const {
  const JacobiBasis& lowest = chains[chain].lowest;
  if (across) return Polynomials::of(lowest);
  return Polynomials::of(lowest, exp((chain * kLog2 - log_scale) / 2) / sqrt(2 * kPi));
}

// On the disk r = sin t where x = cos 2t, and T(2k + m)(r) is (-1)^k cos 2kt or sin (2k + 1)t.
Polynomials Tiers::chebyshev(Index chain) const {
  const Polynomials waves = Polynomials::waves(chain, 0, chains[chain].lowest.size);
  return alternates ? waves.alternating() : waves;
}

}  // namespace sagitta::domains
