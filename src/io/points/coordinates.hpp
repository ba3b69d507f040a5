#pragma once

// From the variables of a data set to its grid, whoever has read them.

#include <vector>

#include "io/points/point_order.hpp"

namespace sagitta::io {

enum class Direction { north, east };

/// How surely a variable with so many dimensions is a latitude, or a longitude: 3 for an axis that
/// says so, 2 for a list of points that does, 1 for a bare axis x or y, and otherwise 0.
int likelihood(Direction direction, const Quantity& variable, Index dimensions);

/// Whether a latitude and a longitude along these of a field's dimensions place all its points.
bool places_points(const std::vector<Index>& north, const std::vector<Index>& east);

/// A field's latitudes or longitudes, as they are stored.
struct Angles {
  Quantity quantity;
  /// The position of each of their dimensions among the field's, and its length.
  std::vector<Index> along;
  std::vector<Index> lengths;
  std::vector<double> numbers;
};

/// In the order of the field's dimensions.
std::vector<double> degrees_of(const Angles& angles);

/// Throws unless they make a grid that can be transformed. `mapping` is the field's grid mapping,
/// or null. With `takes_any_rings`, two axes need not make a global grid of a known kind.
PointOrder order_of(const Angles& latitudes, const Angles& longitudes, const Quantity* mapping,
                    bool takes_any_rings = false);

/// CF's attribute of a grid mapping. A field without a mapping may have it itself.
inline constexpr const char* kEarthRadius = "earth_radius";

/// The radius that a grid mapping states. Of an ellipsoid, it is the mean one.
std::optional<double> mapping_radius(const Quantity& mapping);

}  // namespace sagitta::io
