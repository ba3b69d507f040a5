#pragma once

#include "eigen/tuning.hpp"
#include "operator/circuit.hpp"

namespace sagitta {

/// Every other degree of the Legendre functions of order 0 or 1, with mean square 1. Row r holds
/// degree first + 2r, or in a Fourier series that frequency: cos for order 0, and sin for order 1.
struct LegendreChain {
  Index order;
  Index first;

  Index degree(Index row) const { return first + 2 * row; }
  Index rows_up_to(Index degree) const { return (degree - first + 2) / 2; }
};

/// The Legendre-Chebyshev conversion, in O(rows).
Circuit legendre_to_fourier(LegendreChain chain, Index rows, const Tuning& tuning);

/// Its inverse on `rows` frequencies, of which only the first `kept` degrees are made.
Circuit fourier_to_legendre(LegendreChain chain, Index rows, Index kept, const Tuning& tuning);

}  // namespace sagitta
