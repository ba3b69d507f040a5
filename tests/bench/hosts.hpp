#pragma once

// Which points a host's ranks hold.

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

#include "plan/geometry.hpp"

namespace sagitta {

/// The regions in each band of Leopardi's partition of the sphere into equal areas.
inline std::vector<int> equal_area_columns(int regions) {
  if (regions == 1) return {1};
  if (regions == 2) return {1, 1};
  const double pi = std::numbers::pi;
  const double cap = 2 * std::asin(1 / std::sqrt(regions));
  const long collars = std::max(1L, std::lround((pi - 2 * cap) / std::sqrt(4 * pi / regions)));
  std::vector<int> columns{1};
  for (long collar = 1, above = 1; collar <= collars; ++collar) {
    const double colatitude = cap + (pi - 2 * cap) * collar / collars;
    const long all = std::lround(regions * (1 - std::cos(colatitude)) / 2 + 1e-6);
    columns.push_back(static_cast<int>(all - std::exchange(above, all)));
  }
  columns.push_back(1);
  return columns;
}

/// Each rank's runs of points. Bands go from north to south, and have so many ranks from west to
/// east. All ranks have equally many points.
inline std::vector<std::vector<Range>> cut_into_regions(const Geometry& grid,
                                                        const std::vector<int>& columns) {
  const int ranks = std::reduce(columns.begin(), columns.end());
  std::vector<std::vector<Range>> runs;
  for (const int count : columns) {
    const Index first = ssize(runs);
    const Range band{grid.points() * first / ranks, grid.points() * (first + count) / ranks};
    runs.resize(first + count);
    for (Index ring = 0; ring < grid.rings(); ++ring) {
      const Range row = overlap(band, grid.points_of({ring, ring + 1}));
      for (int column = 0; column < count && !row.empty(); ++column)
        runs[first + column].push_back(part_of(row, column, count));
    }
  }
  return runs;
}

}  // namespace sagitta
