#pragma once

#include <optional>

#include "connection/conversion.hpp"
#include "plan/order_bases.hpp"
#include "sagitta/domain.hpp"

namespace sagitta::plane {

/// A domain whose polynomials are products. Order m has a series *along* the rings, times a
/// function *across* each ring: a wave, or else a Jacobi polynomial.
struct ProductDomain {
  /// The disk, the triangle or the rectangle.
  static ProductDomain of(const Domain& domain, Index truncation);

  /// A chain's lowest basis as polynomials, and the Chebyshev polynomials of its series.
  Polynomials polynomials(Index chain) const;
  Polynomials chebyshev(Index chain) const;
  DomainGrid series_shape() const { return {along.size(0), along.orders()}; }

  OrderBases along;
  /// None for waves.
  std::optional<JacobiBasis> across;
  /// The domain's weight is that of the lowest basis, times the exponential of this.
  DoubleDouble log_scale = 0;
  /// A node's place, from 1 - x of its ring and from 1 - x or the angle of its point.
  Domain::Vertex (*position)(DoubleDouble ring, DoubleDouble point);
};

}  // namespace sagitta::plane
