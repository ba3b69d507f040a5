#pragma once

#include <complex>
#include <span>
#include <vector>

#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"

/// The definitions, term by term in long double. The sums share no code with the transform, not
/// even the latitudes. Rounding grows as T 1e-19 / sin(colatitude).
namespace sagitta::cli::reference {

using Real = long double;
using Complex = std::complex<Real>;

struct Latitude {
  Real sine = 0;
  Real cosine = 0;
  /// On a Gaussian grid, the quadrature weight. All rings' add up to 1.
  Real weight = 0;
};

Latitude latitude_of(const Grid& grid, Index ring);

/// The functions P(m,m) ... P(T,m) of one order.
class Legendre {
 public:
  Legendre(Index order, Index truncation);
  std::vector<Real> at(const Latitude& latitude) const;

 private:
  Index order_;
  /// P(m,m) / cos^m.
  Real leading_ = 1;
  /// e(n) = sqrt((n^2 - m^2) / (4 n^2 - 1)) from n = m, and its inverse.
  std::vector<Real> e_;
  std::vector<Real> inverse_e_;
};

struct Mode {
  Index order = 0;
  Complex amplitude;
};

/// The real Fourier series with these modes, at each of a ring's points.
std::vector<Real> ring_values(std::span<const Mode> modes, Index points);

/// The highest order that synthesis keeps on each ring.
std::vector<Index> highest_orders(const Grid& grid, Index truncation, RingLimit limit);

}  // namespace sagitta::cli::reference
