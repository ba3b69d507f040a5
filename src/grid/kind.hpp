#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "numeric/double_double.hpp"
#include "sagitta/grid.hpp"

namespace sagitta {

/// The rings from the north pole to the equator, which is included if the grid has it.
struct Hemisphere {
  /// In radians.
  std::vector<DoubleDouble> colatitudes;
  /// What analysis multiplies a ring by. They sum to 1 over both hemispheres: half the Gauss
  /// weights on Gaussian grids, and the midpoint or trapezoid rule in colatitude on equiangular
  /// ones.
  std::vector<double> weights;
};

/// The Fourier series in colatitude that passes through a meridian's values.
struct Interpolant {
  /// The frequency that alternates from ring to ring.
  Index nyquist;
  /// Its highest frequency: of cosines for even orders, and of sines for odd ones.
  std::array<Index, 2> highest;
};

/// A kind of grid: where its rings lie, where they start, and how analysis integrates over them.
/// The number of rings and their lengths are the Grid's.
class GridKind {
 public:
  virtual ~GridKind() = default;

  virtual Grid::Latitudes label() const = 0;
  /// How the name of a full grid starts, such as "gauss:".
  virtual std::string_view prefix() const = 0;
  /// Whether its first and last rings are the poles.
  virtual bool has_poles() const = 0;

  virtual Hemisphere northern_hemisphere(Index rings) const = 0;
  /// Of a ring's first point, in radians.
  virtual double first_longitude(Index /*ring*/, Index /*rings*/) const { return 0; }

  /// Each ring's share of the global mean.
  virtual std::vector<double> mean_weights(Index rings) const = 0;
  /// The highest degree that analysis can give, if the rings are long enough.
  virtual Index max_degree(Index rings) const = 0;
  /// None if the weighted sum over the rings is itself the analysis, as with Gauss's rule.
  /// Otherwise analysis projects this series on the Legendre functions.
  virtual std::optional<Interpolant> interpolant(Index rings) const = 0;
};

const GridKind& gaussian_kind();
const GridKind& centred_kind();
const GridKind& with_poles_kind();

std::span<const GridKind* const> grid_kinds();
/// Throws if there is none.
const GridKind& kind_of(Grid::Latitudes label);
inline const GridKind& kind_of(const Grid& grid) { return kind_of(grid.latitude_kind()); }

inline Hemisphere northern_hemisphere(const Grid& grid) {
  return kind_of(grid).northern_hemisphere(grid.rings());
}

/// A figure for every ring, from those of the northern ones.
std::vector<double> mirrored(std::vector<double> north, Index rings);

}  // namespace sagitta
