#include "io/storage.hpp"

#include <algorithm>
#include <cmath>

namespace sagitta::io {
namespace {

std::string describe(const std::string& what, const Axis& axis) {
  return "its " + std::to_string(axis.count) + " " + what + " from " + to_text(axis.first) +
         " to " + to_text(axis.last);
}

void require_side(Index count) {
  if (count < 1 || count > kLongestSide) {
    throw Error("a grid cannot have " + std::to_string(count) + " points on a side");
  }
}

/// Two decimals are enough, unless that would confuse one kind of grid with another.
double angle_tolerance(double step) { return std::min(0.0101, step / 10); }

/// Whether matches(i, value) holds for every value that the axis gives.
template <class Matches>
bool all_match(const Axis& axis, const Matches& matches) {
  for (Index i = 0; i < ssize(axis.values); ++i) {
    if (!matches(i, axis.values[i])) return false;
  }
  return matches(0, axis.first) && matches(axis.count - 1, axis.last);
}

/// `ring_points` run from north to south.
Grid recognize_latitudes(const Axis& axis, const std::vector<Index>& ring_points,
                         const std::vector<Grid::Latitudes>& kinds) {
  const double sign = axis.descending ? 1 : -1;
  const double tolerance = angle_tolerance(180.0 / axis.count);
  for (const Grid::Latitudes kind : kinds) {
    if (kind == Grid::Latitudes::with_poles && axis.count < 2) continue;
    Grid grid(kind, ring_points);
    const std::vector<double> exact = grid.latitudes();
    const auto matches = [&](Index i, double value) {
      return std::abs(sign * value - exact[i]) <= tolerance;
    };
    if (all_match(axis, matches)) return grid;
  }
  throw Error("the grid is regional or irregular: " + describe("latitudes", axis) +
              " are not those of a global Gaussian or equiangular grid");
}

/// The last longitude may repeat the first.
Index points_on_circle(const Axis& axis) {
  for (const Index points : {axis.count, std::max<Index>(axis.count - 1, 1)}) {
    const double step = 360.0 / points;
    const auto matches = [&](Index i, double value) {
      const double offset = value - axis.first - (axis.descending ? -i : i) * step;
      return std::abs(std::remainder(offset, 360)) <= angle_tolerance(step);
    };
    if (all_match(axis, matches)) return points;
  }
  throw Error("the grid is regional or irregular: " + describe("longitudes", axis) +
              " do not circle the globe in equal steps");
}

}  // namespace

Axis Axis::of_latitudes(std::vector<double> values) {
  require_side(ssize(values));
  const bool descending = values.front() >= values.back();
  return {values.front(), values.back(), ssize(values), descending, std::move(values)};
}

Axis Axis::of_longitudes(std::vector<double> values) {
  require_side(ssize(values));
  const bool descending = values.size() > 2 && std::remainder(values[1] - values[0], 360) < 0;
  return {values.front(), values.back(), ssize(values), descending, std::move(values)};
}

Storage Storage::full(const Axis& latitudes, const Axis& longitudes, bool by_columns,
                      const std::vector<Grid::Latitudes>& kinds) {
  require_side(latitudes.count);
  require_side(longitudes.count);
  const Index points = points_on_circle(longitudes);
  Storage storage(Space::of(
      recognize_latitudes(latitudes, std::vector<Index>(latitudes.count, points), kinds)));
  storage.northwards_ = !latitudes.descending;
  storage.westwards_ = longitudes.descending;
  storage.by_columns_ = by_columns;
  storage.repeats_first_column_ = points < longitudes.count;

  // A start within a millidegree of a whole or half step is that step, rounded.
  const double step = 360.0 / points;
  double steps = std::remainder(longitudes.first, 360) / step;
  const double nearest = std::round(2 * steps) / 2;
  if (std::abs(steps - nearest) * step <= std::min(0.00101, step / 10)) steps = nearest;
  const double whole = std::ceil(steps - 0.5);
  storage.shift_ = static_cast<Index>(whole);
  storage.space_.first_longitude = (steps - whole) * step;
  return storage;
}

Storage Storage::reduced(const Axis& latitudes, std::vector<Index> ring_points) {
  require_side(latitudes.count);
  if (ssize(ring_points) != latitudes.count) {
    throw Error("the reduced grid has " + std::to_string(latitudes.count) + " latitudes, but " +
                std::to_string(ring_points.size()) + " rings");
  }
  std::ranges::for_each(ring_points, require_side);
  if (!latitudes.descending) std::ranges::reverse(ring_points);
  Storage storage(
      Space::of(recognize_latitudes(latitudes, ring_points, {Grid::Latitudes::gaussian})));
  storage.northwards_ = !latitudes.descending;
  return storage;
}

Index Storage::size() const {
  return space_.size() + (repeats_first_column_ ? space_.grid->rings() : 0);
}

bool Storage::is_plain() const {
  return !northwards_ && !westwards_ && !by_columns_ && !repeats_first_column_ && shift_ == 0;
}

void Storage::arrange(std::span<const double> stored, std::span<double> out) const {
  const Grid& grid = *space_.grid;
  Index row_start = 0;
  for (Index row = 0; row < grid.rings(); ++row) {
    const Index ring = northwards_ ? grid.rings() - 1 - row : row;
    const Index points = grid.ring_points(ring);
    const std::span<double> values = out.subspan(grid.ring_offset(ring), points);
    for (Index column = 0; column < points; ++column) {
      const Index place = (shift_ + (westwards_ ? -column : column) + 2 * points) % points;
      values[place] = stored[by_columns_ ? column * grid.rings() + row : row_start + column];
    }
    row_start += points + (repeats_first_column_ ? 1 : 0);
  }
}

}  // namespace sagitta::io
