#pragma once

#include <span>
#include <vector>

#include "io/space.hpp"

namespace sagitta::io {

/// The latitudes or longitudes of a file, in degrees and in the file's order.
struct Axis {
  double first = 0;
  double last = 0;
  Index count = 0;
  /// Southwards or westwards.
  bool descending = false;
  /// All of them, if the file lists them.
  std::vector<double> values = {};

  static Axis of_latitudes(std::vector<double> values);
  static Axis of_longitudes(std::vector<double> values);
};

/// Every kind of grid that the library has, for a file that does not name its own.
std::vector<Grid::Latitudes> all_latitude_kinds();

/// The grid of the first of `kinds` whose latitudes match the axis, or else match it but at the
/// poles. Throws if none does. `ring_points` run from north to south.
Space recognize_latitudes(const Axis& axis, const std::vector<Index>& ring_points,
                          const std::vector<Grid::Latitudes>& kinds);

/// The number of distinct longitudes, one less than the axis has if its last repeats its first.
/// Throws unless they circle the globe in equal steps.
Index points_on_circle(const Axis& axis, const Axis& latitudes);

/// Whether two angles are the same, but for a file's rounding on a grid with this step.
bool is_near(double longitude, double other, double step);

/// Throws unless a grid may have so many rings, or points on a ring.
void require_side(Index count);

/// Throws an Error that gives the range of the coordinates, and says what to do.
[[noreturn]] void refuse_grid(const std::string& kind, std::span<const double> latitudes,
                              std::span<const double> longitudes);

}  // namespace sagitta::io
