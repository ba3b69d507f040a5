// In x = cos 2t, a chain's functions are sin^order t, times cos t if they are antisymmetric, times
// Jacobi polynomials. So are its waves, with an alpha that is lower by a half.

#include "connection/legendre_fourier.hpp"

#include "connection/conversion.hpp"

namespace sagitta {
namespace {

Polynomials functions_of(LegendreChain chain, Index rows) {
  const double beta = chain.first - chain.order - 0.5;
  return Polynomials::of({chain.order, beta, rows}, exp(kLog2 * (1 + (chain.order + beta) / 2)));
}

Polynomials waves_of(LegendreChain chain, Index rows) {
  return Polynomials::waves(chain.order, chain.first - chain.order, rows);
}

}  // namespace

Circuit legendre_to_fourier(LegendreChain chain, Index rows, const Tuning& tuning) {
  return build_conversion(functions_of(chain, rows), waves_of(chain, rows), tuning);
}

Circuit fourier_to_legendre(LegendreChain chain, Index rows, Index kept, const Tuning& tuning) {
  Circuit circuit = build_conversion(waves_of(chain, rows), functions_of(chain, rows), tuning);
  circuit.outputs().resize(kept);
  return circuit;
}

}  // namespace sagitta
