#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "numeric/double_double.hpp"
#include "sagitta/grid.hpp"
#include "support/ring_pair.hpp"

namespace sagitta {

/// The latitudes of a grid's rings and of their mirror images, from the north pole to the equator.
struct Hemisphere {
  /// In radians.
  std::vector<DoubleDouble> colatitudes;
  /// What analysis multiplies a ring by. They sum to 1 over both hemispheres: half the Gauss
  /// weights on Gaussian grids, and the midpoint or trapezoid rule in colatitude on equiangular
  /// ones. If there are none, it takes each ring's share of the mean.
  std::vector<double> weights;
  std::vector<RingPair> pairs;
};

/// The Fourier series in colatitude that passes through a meridian's values.
struct Interpolant {
  /// The frequency that alternates from ring to ring.
  Index nyquist;
  /// Its highest frequency: of cosines for even orders, and of sines for odd ones.
  std::array<Index, 2> highest;
};

/// The equally spaced points of a whole circle of latitude, of which a ring's point j is number
/// j stride, modulo their count.
struct Circle {
  Index points;
  Index stride = 1;
  /// Of its first point, in turns.
  DoubleDouble first_longitude = 0;
};

/// A kind of grid: where its rings lie, where they start, and how analysis integrates over them.
/// The number of rings and their lengths are the Grid's.
class GridKind {
 public:
  virtual ~GridKind() = default;

  virtual Grid::Latitudes label() const = 0;
  /// How the name of a grid starts, such as "gauss:".
  virtual std::string_view prefix() const = 0;
  /// Whether its first and last rings are always the poles.
  virtual bool has_poles() const { return false; }

  virtual Hemisphere northern_hemisphere(const Grid& grid) const = 0;
  /// Of each ring.
  virtual std::vector<Circle> circles(const Grid& grid) const;

  /// Each ring's share of the global mean.
  virtual std::vector<double> mean_weights(const Grid& grid) const = 0;
  /// The highest degree that analysis can give, if the rings are long enough.
  virtual Index max_degree(const Grid& grid) const = 0;
  /// Whether analysis leaves out the orders from a ring's Nyquist limit on.
  virtual bool stops_at_nyquist() const { return true; }
  /// None if the weighted sum over the rings is itself the analysis, as with Gauss's rule.
  /// Otherwise analysis projects this series on the Legendre functions.
  virtual std::optional<Interpolant> interpolant(const Grid& /*grid*/) const { return {}; }
};

const GridKind& gaussian_kind();
const GridKind& centred_kind();
const GridKind& with_poles_kind();
const GridKind& healpix_kind();
const GridKind& given_kind();

/// The classical kinds, which have a grid for any number of rings, and any lengths.
std::span<const GridKind* const> grid_kinds();
/// Throws if there is none.
const GridKind& kind_of(Grid::Latitudes label);
inline const GridKind& kind_of(const Grid& grid) { return kind_of(grid.latitude_kind()); }

bool is_classical(const Grid& grid);
inline bool is_equator(DoubleDouble colatitude) { return abs(colatitude - kPi / 2) < 1e-22; }

inline Hemisphere northern_hemisphere(const Grid& grid) {
  return kind_of(grid).northern_hemisphere(grid);
}

/// A figure for every ring, from those of the northern ones.
std::vector<double> mirrored(std::vector<double> north, Index rings);

}  // namespace sagitta
