// With g(j) = (2j choose j) / 4^j, and d and s half the difference and half the sum of n and k,
//
//   P_n(cos t) = sum_{k<=n} (2 - [k=0]) g(d) g(s) cos kt,
//   cos kt = P_k / ((2 - [k=0]) g(k)) - sum_{n<k} k (n + 1/2) g(d-1) / (2d (2s+1) s g(s)) P_n.
//
// Order 1 is the derivative of both. In the source index these kernels are meromorphic, with all
// poles half a step above the target or below that, so the Cauchy FMM serves them as it is.

#include "connection/legendre_fourier.hpp"

#include "fmm/fmm.hpp"

namespace sagitta {
namespace {

std::vector<double> central_binomials(Index last) {
  std::vector<double> g;
  DoubleDouble value = 1;
  for (Index j = 0; j <= last; ++j) {
    g.push_back(value.hi);
    value = value * (2 * j + 1) / (2 * j + 2);
  }
  return g;
}

/// What takes P_n, or -dP_n/dt for order 1, to mean square 1.
std::vector<double> norms(LegendreChain chain, Index rows) {
  std::vector<double> factors;
  for (Index row = 0; row < rows; ++row) {
    const Index n = chain.degree(row);
    factors.push_back(sqrt(DoubleDouble(2 * n + 1) / (chain.order == 0 ? 1 : n * (n + 1))).hi);
  }
  return factors;
}

template <class Entry>
Circuit upper_triangle(Index rows, const Tuning& tuning, const Entry& entry) {
  Circuit circuit(rows);
  if (rows == 0) return circuit;
  std::vector<DoubleDouble> sources;
  std::vector<Point> poles;
  for (Index row = 0; row < rows; ++row) {
    sources.emplace_back(row);
    poles.push_back({row, 0.5});
  }
  const Fmm fmm(Targets(Targets::Kind::triangular, sources, poles), tuning.leaf_size,
                tuning.tolerance);
  circuit.outputs() = fmm.emit(circuit, circuit.outputs(),
                               [&](Index i, Index j) { return j < i ? 0 : entry(i, j); });
  return circuit;
}

}  // namespace

Circuit legendre_to_fourier(LegendreChain chain, Index rows, const Tuning& tuning) {
  const std::vector<double> g = central_binomials(chain.degree(rows));
  const std::vector<double> norm = norms(chain, rows);
  return upper_triangle(rows, tuning, [&](Index i, Index j) {
    const Index k = chain.degree(i);
    const Index factor = chain.order == 1 ? 2 * k : 2 - Index{k == 0};
    return factor * g[j - i] * g[chain.first + i + j] * norm[j];
  });
}

Circuit fourier_to_legendre(LegendreChain chain, Index rows, Index kept, const Tuning& tuning) {
  const std::vector<double> g = central_binomials(chain.degree(rows));
  const std::vector<double> norm = norms(chain, rows);
  Circuit circuit = upper_triangle(rows, tuning, [&](Index i, Index j) {
    const auto n = static_cast<double>(chain.degree(i));
    const auto k = static_cast<double>(chain.degree(j));
    if (i == j)
      return 1 / ((k == 0 ? 1 : 2) * g[chain.degree(j)] * (chain.order == 1 ? k : 1) * norm[i]);
    const double above = (chain.order == 1 ? 1 : k) * (2 * n + 1) * g[j - i - 1];
    return -above / ((k - n) * (k + n + 1) * (k + n) * g[chain.first + i + j] * norm[i]);
  });
  circuit.outputs().resize(kept);
  return circuit;
}

}  // namespace sagitta
