#pragma once

#include <cmath>
#include <numbers>

#include "io/points/rings.hpp"

namespace sagitta::io {

/// `count` equally spaced full rings.
inline Rings even_rings(double north, double south, Index count, Index points,
                        double first_longitude = 0) {
  Rings rings{{}, std::vector<Index>(count, points), first_longitude};
  for (Index ring = 0; ring < count; ++ring)
    rings.latitudes.push_back(count == 1 ? north : north + (south - north) * ring / (count - 1));
  return rings;
}

/// field(latitude, longitude) at each point, with both in radians.
template <class Field>
std::vector<double> values_on_rings(const Rings& rings, const Field& field) {
  constexpr double kRadians = std::numbers::pi / 180;
  std::vector<double> values;
  for (Index ring = 0; ring < rings.count(); ++ring) {
    for (Index i = 0; i < rings.points[ring]; ++i) {
      values.push_back(field(rings.latitudes[ring] * kRadians,
                             (rings.first_longitude + 360.0 * i / rings.points[ring]) * kRadians));
    }
  }
  return values;
}

}  // namespace sagitta::io
