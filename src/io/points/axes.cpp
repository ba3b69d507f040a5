#include "io/points/axes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "grid/kind.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

constexpr const char* kAdvice =
    "; interpolate it to a global Gaussian or lat-lon grid first, as cdo remapbil,F128 does";

std::string describe(const std::string& what, const Axis& axis) {
  return "its " + std::to_string(axis.count) + " " + what + " from " + to_text(axis.first) +
         " to " + to_text(axis.last);
}

[[noreturn]] void refuse_axes(const std::string& flaw) {
  throw Error("the grid is regional or irregular: " + flaw + kAdvice);
}

/// How far, in degrees, a file's coordinate may be from the exact one. It allows rounding to two
/// decimals, but at most a tenth of the grid's step, so that kinds of grid are not confused.
double angle_tolerance(double step) { return std::min(0.0101, step / 10); }

/// Whether matches(i, value) holds for every value that the axis gives.
template <class Matches>
bool all_match(const Axis& axis, const Matches& matches) {
  for (Index i = 0; i < ssize(axis.values); ++i) {
    if (!matches(i, axis.values[i])) return false;
  }
  return matches(0, axis.first) && matches(axis.count - 1, axis.last);
}

/// With fewer, a band of latitudes would pass for a grid without its poles.
constexpr Index kFewestAlteredRings = 5;

/// What a file may have in place of a grid's first or last ring.
enum class End { kept, missing, pole_added, on_pole, off_pole };

/// Alters the northern end of the rings, given the file's latitude there.
bool alter(std::vector<double>& rings, End end, double given) {
  const bool has_pole = rings[0] == 90;
  switch (end) {
    case End::kept:
      return true;
    case End::missing:
      rings.erase(rings.begin());
      return has_pole;
    case End::pole_added:
      rings.insert(rings.begin(), 90);
      return !has_pole;
    case End::on_pole:
      rings[0] = 90;
      return !has_pole;
    case End::off_pole:  // the middle of half a cell
      rings[0] = given;
      return has_pole && given < 90 && 2 * given >= 90 + rings[1];
  }
  return false;
}

void mirror(std::vector<double>& rings) {
  std::ranges::reverse(rings);
  for (double& latitude : rings) latitude = 0 - latitude;
}

bool has_latitudes(const Axis& axis, const std::vector<double>& rings) {
  const double tolerance = angle_tolerance(180.0 / axis.count);
  return all_match(axis, [&](Index i, double value) {
    return std::abs(value - rings[axis.descending ? i : axis.count - 1 - i]) <= tolerance;
  });
}

std::optional<Space> altered_grid(const Axis& axis, Index points, Grid::Latitudes kind, End north,
                                  End south) {
  const auto added = [](End end) { return int{end == End::pole_added} - int{end == End::missing}; };
  // Without all latitudes, equal steps are all that the axis can stand for.
  if (axis.values.empty() && std::max(north, south) > End::missing) return {};
  Space space =
      Space::of(Grid(kind, std::vector(axis.count - added(north) - added(south), points)));
  std::vector<double>& rings = space.latitudes = space.grid->latitudes();
  const bool north_fits = alter(rings, north, std::max(axis.first, axis.last));
  mirror(rings);
  const bool south_fits = alter(rings, south, -std::min(axis.first, axis.last));
  mirror(rings);
  if (north_fits && south_fits && has_latitudes(axis, rings)) return space;
  return {};
}

}  // namespace

void require_side(Index count) {
  if (count < 1 || count > kLongestSide) {
    throw Error("a grid cannot have " + std::to_string(count) + " points on a side: the limit is " +
                std::to_string(kLongestSide));
  }
}

bool is_near(double longitude, double other, double step) {
  return std::abs(std::remainder(longitude - other, 360)) <= angle_tolerance(step);
}

Index points_on_circle(const Axis& axis, const Axis& latitudes) {
  for (const Index points : {axis.count, std::max<Index>(axis.count - 1, 1)}) {
    const double step = 360.0 / points;
    const auto matches = [&](Index i, double value) {
      return is_near(value, axis.first + (axis.descending ? -i : i) * step, step);
    };
    if (all_match(axis, matches)) return points;
  }
  refuse_axes("at " + describe("latitudes", latitudes) + ", " + describe("longitudes", axis) +
              " do not circle the globe in equal steps");
}

Space recognize_latitudes(const Axis& axis, const std::vector<Index>& ring_points,
                          const std::vector<Grid::Latitudes>& kinds) {
  for (const Grid::Latitudes kind : kinds) {
    if (kind_of(kind).has_poles() && axis.count < 2) continue;
    const Grid grid(kind, ring_points);
    if (has_latitudes(axis, grid.latitudes())) return Space::of(grid);
  }
  const bool is_full = std::ranges::count(ring_points, ring_points[0]) == axis.count;
  // Both ends are at most a step and a half from their poles.
  const bool is_global = std::abs(axis.first - axis.last) >= 180 - 540.0 / axis.count;
  if (is_full && is_global && axis.count >= kFewestAlteredRings) {
    constexpr std::array ends{End::kept, End::missing, End::pole_added, End::on_pole,
                              End::off_pole};
    for (const End north : ends) {
      for (const End south : ends) {
        for (const Grid::Latitudes kind : kinds) {
          if (auto space = altered_grid(axis, ring_points[0], kind, north, south)) return *space;
        }
      }
    }
  }
  refuse_axes(describe("latitudes", axis) +
              " are not those of a global Gaussian or equiangular grid");
}

void refuse_grid(const std::string& kind, std::span<const double> latitudes,
                 std::span<const double> longitudes) {
  const auto range = [](std::span<const double> values) -> std::string {
    if (values.empty()) return "not given";
    const auto [least, most] = std::ranges::minmax(values);
    return "from " + to_text(least) + " to " + to_text(most);
  };
  throw Error("the grid is " + kind + ", with latitudes " + range(latitudes) + " and longitudes " +
              range(longitudes) + kAdvice);
}

std::vector<Grid::Latitudes> all_latitude_kinds() {
  std::vector<Grid::Latitudes> labels;
  for (const GridKind* kind : grid_kinds()) labels.push_back(kind->label());
  return labels;
}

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

}  // namespace sagitta::io
