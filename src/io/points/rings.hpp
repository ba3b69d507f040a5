#pragma once

#include <numeric>
#include <vector>

#include "sagitta/grid.hpp"

namespace sagitta::io {

/// Rings of equally spaced points at any latitudes. Values on them run from north to south, and
/// eastwards from `first_longitude`. Angles are in degrees, and a pole is exactly at 90 or -90.
struct Rings {
  std::vector<double> latitudes;
  std::vector<Index> points;
  double first_longitude = 0;
  /// If rings differ in them: how much further east each starts, and its step, which is 0 if it
  /// goes round once.
  std::vector<double> starts = {};
  std::vector<double> steps = {};

  static Rings of(const Grid& grid, double first_longitude = 0) {
    Rings rings{grid.latitudes(), {}, first_longitude};
    for (Index ring = 0; ring < grid.rings(); ++ring)
      rings.points.push_back(grid.ring_points(ring));
    return rings;
  }

  Index count() const { return std::ssize(points); }
  Index size() const { return std::reduce(points.begin(), points.end()); }
  double start(Index ring) const { return first_longitude + (starts.empty() ? 0 : starts[ring]); }
  bool goes_round(Index ring) const { return steps.empty() || steps[ring] == 0; }
  double step(Index ring) const { return goes_round(ring) ? 360.0 / points[ring] : steps[ring]; }

  bool operator==(const Rings&) const = default;
};

}  // namespace sagitta::io
