#pragma once

#include <array>
#include <span>
#include <vector>

#include "cli/measure/compensated.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"

/// The definitions, term by term in compensated arithmetic. The sums share no code with the
/// transform, not even the latitudes. Rounding grows at most as T 1e-23, on the poles too.
namespace sagitta::cli::reference {

using Real = Compensated;
using Complex = CompensatedComplex;

struct Latitude {
  Real sine = 0;
  Real cosine = 0;
  /// On a Gaussian or HEALPix grid, the quadrature weight. All rings' add up to 1.
  Real weight = 0;
};

Latitude latitude_of(const Grid& grid, Index ring);

/// A ring's point j is at first + j stride / circle turns.
struct Longitudes {
  Index points = 0;
  Index circle = points;
  Index stride = 1;
  Real first = 0;
};

/// Of each ring.
std::vector<Longitudes> longitudes_of(const Grid& grid);
Latitude latitude_of(const Ring& given);

/// The ring of a cell in HEALPix's nested order, and its place on that ring.
std::array<Index, 2> nested_place(Index nside, Index cell);

/// The functions P(m,m) ... P(T,m) of one order.
class Legendre {
 public:
  /// The gradient of each P(n,m) exp(i m longitude) on the unit sphere, divided by its root mean
  /// square sqrt(n (n+1)). Degree 0 has zeros.
  struct Gradients {
    std::vector<Real> north;  ///< from dP/dlatitude
    std::vector<Real> east;   ///< from m P / cos(latitude), without the factor i
  };

  Legendre(Index order, Index truncation, Index spin = 0);

  Index spin() const { return spin_; }
  std::vector<Real> at(const Latitude& latitude) const;
  /// On a pole, the limits along the meridian.
  Gradients gradients_at(const Latitude& latitude) const;
  /// Half the sum and half the difference of the harmonics of the spins s and -s, in the places
  /// that they take in a wind's sums. Degrees below s have zeros.
  Gradients spins_at(const Latitude& latitude) const;

 private:
  /// The factors that lead from degree n to n + 1, with e(n) = sqrt((n^2 - m^2) / (4 n^2 - 1)).
  struct Step {
    Real inverse_e;     ///< 1 / e(n+1)
    Real carry;         ///< of D(n) in D(n+1)
    Real ratio;         ///< r(n)
    Real inverse_norm;  ///< 1 / sqrt(n (n+1))
  };

  /// Calls visit(n - m, P(n), D(n)) at the latitude's northern mirror image, for each degree that
  /// is not negligible. Both have the factor cos^cosines in place of cos^m.
  template <class Visit>
  void recur(const Latitude& latitude, Index cosines, const Visit& visit) const;

  /// The same steps, from `p` times 2^(-500 depth).
  template <class Visit>
  static void recur(const std::vector<Step>& steps, Real p, Index depth, Real drop,
                    const Visit& visit);
  /// sqrt(2n+1) times Wigner's d(n; m, -s), or with `is_mirrored` d(n; m, s), from degree m on and
  /// with the sign that they have next to the north pole. The latitude counts as northern.
  std::vector<Real> wigner_at(const Latitude& latitude, bool is_mirrored) const;

  Index order_;
  Index spin_;
  /// P(m,m) / cos^m.
  Real leading_ = 1;
  std::vector<Step> steps_;
};

enum class FieldType { scalar, wind, spin };

/// A scalar and 0; or u and v; or the coefficients of vorticity and divergence, each times
/// radius / sqrt(n (n+1)). With that factor the wind's harmonics are orthonormal, as a scalar's
/// are. Or Q and U, or their coefficients E and B.
using Components = std::array<Complex, 2>;

/// The scalar or the vector harmonics of one order, at one latitude.
class Harmonics {
 public:
  Harmonics(FieldType type, const Legendre& legendre, const Latitude& latitude);

  /// Synthesis: from the coefficients of degrees m to T, the order's Fourier amplitudes on the
  /// ring, and on its mirror image in the equator.
  std::array<Components, 2> sum(std::span<const Components> coefficients) const;
  /// Its adjoint: adds one ring's term of the quadrature to the coefficients.
  void project(const Components& amplitudes, Real weight, std::span<Components> coefficients) const;

 private:
  FieldType type_;
  Index spin_;
  std::vector<Real> values_;
  Legendre::Gradients gradients_;
};

struct Mode {
  Index order = 0;
  Complex amplitude;
};

/// The real Fourier series with these modes, at each of a ring's points.
std::vector<Real> ring_values(std::span<const Mode> modes, const Longitudes& ring);
/// For each order, the mean of the ring's values times exp(-i m longitude).
std::vector<Complex> ring_amplitudes(std::span<const Real> values, std::span<const Index> orders,
                                     const Longitudes& ring);

/// The highest order that synthesis keeps on each ring.
std::vector<Index> highest_orders(const Grid& grid, Index truncation, RingLimit limit);

}  // namespace sagitta::cli::reference
