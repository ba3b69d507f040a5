#pragma once

#include "connection/conversion.hpp"
#include "connection/skeleton.hpp"
#include "plane/engine.hpp"

namespace sagitta::domains {

/// A domain whose polynomials are products. Order m has a series *along* the rings, in a basis of
/// one of the chains, times a function *across* each ring: a wave, or else a Jacobi polynomial.
struct Tiers {
  explicit Tiers(const Problem& problem);

  Index period() const { return ssize(chains); }
  /// Real numbers in a coefficient.
  Index parts() const { return across ? 1 : 2; }
  Index rung(Index order) const { return raises ? order / period() : 0; }
  JacobiBasis basis(Index order) const {
    return chains[order % period()].lowest.raised(rung(order));
  }
  /// The place of an order's first coefficient, for 0 <= order <= orders.
  Index offset(Index order) const { return offsets[order]; }

  /// The chain's lowest basis as polynomials, and the Chebyshev polynomials of its series.
  Polynomials polynomials(Index chain) const;
  Polynomials chebyshev(Index chain) const;

  Index orders;
  std::vector<Chain> chains;
  bool raises = true;
  /// Whether coefficient n has the sign (-1)^n.
  bool alternates = false;
  std::optional<JacobiBasis> across;
  /// The domain's weight is the chain's, times the exponential of this.
  DoubleDouble log_scale;
  /// A node's place, from 1 - x of its ring and from 1 - x or the angle of its point.
  Domain::Vertex (*position)(DoubleDouble ring, DoubleDouble point);
  std::vector<Index> offsets;
};

}  // namespace sagitta::domains
