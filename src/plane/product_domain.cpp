#include "plane/product_domain.hpp"

namespace sagitta::plane {
namespace {

using Exponents = std::vector<DoubleDouble>;

/// x = 1 - 2 r^2 along the rings.
ProductDomain disk(const Exponents& w, Index orders) {
  return {.along = {orders,
                    {{{0, w[0], (orders + 1) / 2}, 0}, {{1, w[0], orders / 2}, 1}},
                    {.parts = 2, .alternates = true}},
          .across = {},
          .log_scale = -(w[0] + 2) * kLog2,
          .position = [](DoubleDouble ring, DoubleDouble angle) -> Domain::Vertex {
            const double radius = std::sqrt(ring.hi / 2);
            return {radius * std::cos(angle.hi), radius * std::sin(angle.hi)};
          }};
}

/// 2x - 1 along the rings, and 2y / (1 - x) - 1 across them.
ProductDomain triangle(const Exponents& w, Index orders) {
  return {.along = {orders, {{{w[1] + w[2] + 1, w[0], orders}, 0}}, {.parts = 1}},
          .across = JacobiBasis{w[2], w[1], orders},
          .position = [](DoubleDouble ring, DoubleDouble point) -> Domain::Vertex {
            return {(1 - ring / 2).hi, (ring / 2 * (1 - point / 2)).hi};
          }};
}

ProductDomain rectangle(const Exponents& w, Index orders) {
  return {.along = {orders, {{{w[0], w[1], orders}, 0}}, {.parts = 1, .raises = false}},
          .across = JacobiBasis{w[2], w[3], orders},
          .position = [](DoubleDouble ring, DoubleDouble point) -> Domain::Vertex {
            return {(1 - ring).hi, (1 - point).hi};
          }};
}

}  // namespace

ProductDomain ProductDomain::of(const Domain& domain, Index truncation) {
  constexpr std::array by_shape{disk, triangle, rectangle};
  return by_shape.at(static_cast<int>(domain.shape()))(
      {domain.weight().begin(), domain.weight().end()}, truncation + 1);
}

Polynomials ProductDomain::polynomials(Index chain) const {
  const JacobiBasis& lowest = along.chains()[chain].lowest;
  if (across) return Polynomials::of(lowest);
  return Polynomials::of(lowest, exp((chain * kLog2 - log_scale) / 2) / sqrt(2 * kPi));
}

// On the disk r = sin t where x = cos 2t, and T(2k + m)(r) is (-1)^k cos 2kt or sin (2k + 1)t.
Polynomials ProductDomain::chebyshev(Index chain) const {
  const Polynomials waves = Polynomials::waves(chain, 0, along.chains()[chain].lowest.size);
  return along.alternates() ? waves.alternating() : waves;
}

}  // namespace sagitta::plane
