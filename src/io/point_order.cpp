#include "io/point_order.hpp"

#include <algorithm>
#include <cmath>

#include "grid/kind.hpp"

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

void require_side(Index count) {
  if (count < 1 || count > kLongestSide) {
    throw Error("a grid cannot have " + std::to_string(count) + " points on a side: the limit is " +
                std::to_string(kLongestSide));
  }
}

/// How far, in degrees, a file's coordinate may be from the exact one. It allows rounding to two
/// decimals, but at most a tenth of the grid's step, so that kinds of grid are not confused.
double angle_tolerance(double step) { return std::min(0.0101, step / 10); }

bool is_near(double longitude, double other, double step) {
  return std::abs(std::remainder(longitude - other, 360)) <= angle_tolerance(step);
}

/// Whether matches(i, value) holds for every value that the axis gives.
template <class Matches>
bool all_match(const Axis& axis, const Matches& matches) {
  for (Index i = 0; i < ssize(axis.values); ++i) {
    if (!matches(i, axis.values[i])) return false;
  }
  return matches(0, axis.first) && matches(axis.count - 1, axis.last);
}

/// The grid of the first of `kinds` whose latitudes match the axis. Throws if none does.
/// `ring_points` run from north to south.
Grid recognize_latitudes(const Axis& axis, const std::vector<Index>& ring_points,
                         const std::vector<Grid::Latitudes>& kinds) {
  const double sign = axis.descending ? 1 : -1;
  const double tolerance = angle_tolerance(180.0 / axis.count);
  for (const Grid::Latitudes kind : kinds) {
    if (kind_of(kind).has_poles() && axis.count < 2) continue;
    Grid grid(kind, ring_points);
    const std::vector<double> exact = grid.latitudes();
    const auto matches = [&](Index i, double value) {
      return std::abs(sign * value - exact[i]) <= tolerance;
    };
    if (all_match(axis, matches)) return grid;
  }
  refuse_axes(describe("latitudes", axis) +
              " are not those of a global Gaussian or equiangular grid");
}

/// The number of distinct longitudes, one less than the axis has if its last repeats its first.
/// Throws unless they circle the globe in equal steps.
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

/// A longitude in steps of 360 / points. Within a millidegree of a whole or half step it is rounded
/// to that, as GRIB 1 stores only millidegrees.
double steps_to(double longitude, Index points) {
  const double step = 360.0 / points;
  const double steps = std::remainder(longitude, 360) / step;
  if (!std::isfinite(steps)) throw Error("a longitude is missing");
  const double nearest = std::round(2 * steps) / 2;
  return std::abs(steps - nearest) * step <= std::min(0.00101, step / 10) ? nearest : steps;
}

/// Guesses the grid of a list of points from its first row and from where each row starts.
PointOrder guess_from_rows(const std::vector<double>& latitudes,
                           const std::vector<double>& longitudes) {
  const bool by_columns = latitudes.size() > 1 && latitudes[0] != latitudes[1];
  const std::vector<double>& slow = by_columns ? longitudes : latitudes;
  const std::vector<double>& fast = by_columns ? latitudes : longitudes;
  std::vector<Index> lengths;
  std::vector<double> rows;
  std::vector<double> starts;
  for (Index i = 0; i < ssize(slow); ++i) {
    if (i == 0 || slow[i] != slow[i - 1]) {
      lengths.push_back(0);
      rows.push_back(slow[i]);
      starts.push_back(fast[i]);
    }
    ++lengths.back();
  }
  require_side(ssize(rows));
  const std::vector<double> first_row(fast.begin(), fast.begin() + lengths[0]);
  if (std::ranges::count(lengths, lengths[0]) != ssize(lengths)) {
    return PointOrder::reduced(Axis::of_latitudes(rows), lengths, starts,
                               Axis::of_longitudes(first_row).descending);
  }
  return PointOrder::full(Axis::of_latitudes(by_columns ? first_row : rows),
                          Axis::of_longitudes(by_columns ? rows : first_row), {by_columns});
}

/// Whether `order` puts every point where the lists say.
bool places_all(const PointOrder& order, const std::vector<double>& latitudes,
                const std::vector<double>& longitudes) {
  if (order.size() != ssize(latitudes)) return false;
  const Grid& grid = *order.space().grid;
  std::vector<double> north(grid.points());
  std::vector<double> east(grid.points());
  order.load(north, [&](auto stored) { std::ranges::copy(latitudes, stored.begin()); });
  order.load(east, [&](auto stored) { std::ranges::copy(longitudes, stored.begin()); });
  const std::vector<double> rings = grid.latitudes();
  for (Index ring = 0, i = 0; ring < grid.rings(); ++ring) {
    const double step = 360.0 / grid.ring_points(ring);
    for (Index j = 0; j < grid.ring_points(ring); ++j, ++i) {
      if (!is_near(north[i], rings[ring], 180.0 / grid.rings()) ||
          !is_near(east[i], order.space().first_longitude + j * step, step)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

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

PointOrder PointOrder::full(const Axis& latitudes, const Axis& longitudes, Scan scan,
                            const std::vector<Grid::Latitudes>& kinds) {
  require_side(latitudes.count);
  require_side(longitudes.count);
  const Index points = points_on_circle(longitudes, latitudes);
  PointOrder order(Space::of(
      recognize_latitudes(latitudes, std::vector<Index>(latitudes.count, points), kinds)));
  order.scan_ = scan;
  order.northwards_ = !latitudes.descending;
  order.westwards_ = longitudes.descending;
  order.repeats_first_column_ = points < longitudes.count;

  const double steps = steps_to(longitudes.first, points);
  const double whole = std::ceil(steps - 0.5);
  order.shifts_.assign(latitudes.count, static_cast<Index>(whole));
  order.space_.first_longitude = (steps - whole) * (360.0 / points);
  return order;
}

PointOrder PointOrder::reduced(const Axis& latitudes, std::vector<Index> ring_points,
                               std::vector<double> starts, bool westwards, Scan scan) {
  require_side(latitudes.count);
  if (ssize(ring_points) != latitudes.count) {
    throw Error("the reduced grid has " + std::to_string(latitudes.count) + " latitudes, but " +
                std::to_string(ring_points.size()) + " rings");
  }
  std::ranges::for_each(ring_points, require_side);
  starts.resize(latitudes.count);
  std::vector<Index> shifts;
  for (Index row = 0; row < latitudes.count; ++row) {
    const double steps = steps_to(starts[row], ring_points[row]);
    shifts.push_back(static_cast<Index>(westwards ? std::floor(steps) : std::ceil(steps)));
  }

  if (!latitudes.descending) std::ranges::reverse(ring_points);
  PointOrder order(
      Space::of(recognize_latitudes(latitudes, ring_points, {Grid::Latitudes::gaussian})));
  order.scan_ = scan;
  order.northwards_ = !latitudes.descending;
  order.westwards_ = westwards;
  order.shifts_ = std::move(shifts);
  return order;
}

PointOrder PointOrder::listed(const std::vector<double>& latitudes,
                              const std::vector<double>& longitudes) {
  std::optional<PointOrder> order;
  try {
    order = guess_from_rows(latitudes, longitudes);
  } catch (const Error&) {
    order.reset();  // the range of all points says more than that of one row
  }
  if (order && places_all(*order, latitudes, longitudes)) return *order;
  refuse_grid("regional, curvilinear or unstructured", latitudes, longitudes);
}

Index PointOrder::size() const {
  return space_.size() + (repeats_first_column_ ? space_.grid->rings() : 0);
}

bool PointOrder::is_plain() const {
  return !northwards_ && !westwards_ && !scan_.by_columns && !scan_.alternates &&
         !repeats_first_column_ && std::ranges::count(shifts_, 0) == ssize(shifts_);
}

void PointOrder::arrange(std::span<const double> stored, std::span<double> out) const {
  const Grid& grid = *space_.grid;
  const Index rows = grid.rings();
  const auto along = [&](Index line, Index i, Index length) {
    return scan_.alternates && line % 2 == 1 ? length - 1 - i : i;
  };
  Index row_start = 0;
  for (Index row = 0; row < rows; ++row) {
    const Index ring = northwards_ ? rows - 1 - row : row;
    const Index points = grid.ring_points(ring);
    const Index columns = points + (repeats_first_column_ ? 1 : 0);
    const std::span<double> values = out.subspan(grid.ring_offset(ring), points);
    for (Index column = 0; column < points; ++column) {
      const Index place = (shifts_[row] + (westwards_ ? -column : column) + 2 * points) % points;
      values[place] = stored[scan_.by_columns ? column * rows + along(column, row, rows)
                                              : row_start + along(row, column, columns)];
    }
    row_start += columns;
  }
}

}  // namespace sagitta::io
