#pragma once

#include <vector>

#include "connection/legendre_fourier.hpp"
#include "plan/order_bases.hpp"

namespace sagitta {

// In x = cos 2t, P(n,m)(cos t) is 2 sqrt(cos t) p(k; m, -1/2) for n = m + 2k, and
// 2 sqrt(cos t) p(k; m, 1/2) for n = m + 2k + 1. So the sphere has four chains: one for each parity
// of m, symmetric or antisymmetric about the equator.

inline constexpr Index kChains = 4;

inline LegendreChain legendre_chain(Index chain) { return {chain / 2, chain / 2 + chain % 2}; }

inline Chain sphere_chain(Index chain, Index truncation) {
  const LegendreChain lowest = legendre_chain(chain);
  const bool antisymmetric = chain % 2 == 1;
  return {{static_cast<double>(lowest.order), antisymmetric ? 0.5 : -0.5,
           lowest.rows_up_to(truncation)},
          lowest.order};
}

inline OrderBases sphere_bases(Index truncation) {
  std::vector<Chain> chains;
  for (Index c = 0; c < kChains; ++c) chains.push_back(sphere_chain(c, truncation));
  return {truncation + 1, chains, {.parts = 2}};
}

}  // namespace sagitta
