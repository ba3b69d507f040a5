#pragma once

#include <array>
#include <cstdlib>

#include "sagitta/fields.hpp"
#include "support/map.hpp"

namespace sagitta {

/// The kinds of series that go to the rings. Winds alternate u and v.
enum class Family { scalars, winds, north };

inline constexpr std::array kFamilies{Family::scalars, Family::winds, Family::north};

/// The order of the Legendre functions in which a series of this order is expanded. A component of
/// a vector behaves as sin^|m-1| at the poles, so in that basis nothing is divided by
/// cos(latitude).
inline Index basis_of(Family family, Index order, Index truncation) {
  return family == Family::scalars ? order : std::min(std::abs(order - 1), truncation);
}

/// The series of each order that one call takes through the exchange. A rank's cells on a ring lie
/// family by family, and within a family order by order.
struct SeriesCounts {
  std::array<Index, kFamilies.size()> counts{};

  Index fields(Family family) const { return counts[static_cast<int>(family)]; }
  Index total() const { return counts[0] + counts[1] + counts[2]; }
  Index before(Family family) const {
    return family == Family::scalars ? 0 : counts[0] + (family == Family::north ? counts[1] : 0);
  }
};

/// What a rank's arrays must be like.
struct Shapes {
  Index spectral_size;
  Index values_size;
  bool has_poles;
};

/// The cargo of a call on these arrays. Throws unless they fit the rank and each other.
template <class Real>
SeriesCounts cargo_of(Map map, const SpectralSet<const Real>& spectral,
               const ValuesSet<const Real>& values, const Shapes& shapes);

}  // namespace sagitta
