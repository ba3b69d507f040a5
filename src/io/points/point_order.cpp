#include "io/points/point_order.hpp"

#include <algorithm>
#include <cmath>

#include "io/text.hpp"

namespace sagitta::io {
namespace {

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
  const Rings rings = order.space().rings();
  std::vector<double> north(rings.size());
  std::vector<double> east(rings.size());
  order.load(north, [&](auto stored) { std::ranges::copy(latitudes, stored.begin()); });
  order.load(east, [&](auto stored) { std::ranges::copy(longitudes, stored.begin()); });
  for (Index ring = 0, i = 0; ring < rings.count(); ++ring) {
    const double step = 360.0 / rings.points[ring];
    for (Index j = 0; j < rings.points[ring]; ++j, ++i) {
      if (!is_near(north[i], rings.latitudes[ring], 180.0 / rings.count()) ||
          !is_near(east[i], order.space().first_longitude + j * step, step)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

PointOrder PointOrder::full(const Axis& latitudes, const Axis& longitudes, Scan scan,
                            const std::vector<Grid::Latitudes>& kinds) {
  require_side(latitudes.count);
  require_side(longitudes.count);
  const Index points = points_on_circle(longitudes, latitudes);
  PointOrder order(recognize_latitudes(latitudes, std::vector(latitudes.count, points), kinds));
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
  PointOrder order(recognize_latitudes(latitudes, ring_points, {Grid::Latitudes::gaussian}));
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
  return space_.stored_size() + (repeats_first_column_ ? ssize(shifts_) : 0);
}

bool PointOrder::is_plain() const {
  return !northwards_ && !westwards_ && !scan_.by_columns && !scan_.alternates &&
         !repeats_first_column_ && std::ranges::count(shifts_, 0) == ssize(shifts_);
}

std::vector<double> PointOrder::latitudes() const {
  std::vector<double> rows = space_.rings().latitudes;
  if (northwards_) std::ranges::reverse(rows);
  return rows;
}

std::vector<double> PointOrder::longitudes() const {
  const Index points = space_.grid->ring_points(0);
  Index first = shifts_.empty() ? 0 : shifts_[0];
  if (westwards_ ? first < 0 : 2 * first >= points) first += westwards_ ? points : -points;
  std::vector<double> columns(points + (repeats_first_column_ ? 1 : 0));
  for (Index j = 0; j < ssize(columns); ++j)
    columns[j] = space_.first_longitude + 360.0 * (first + (westwards_ ? -j : j)) / points;
  return columns;
}

PointOrder PointOrder::by_rows() const {
  PointOrder order = *this;
  order.scan_ = {};
  return order;
}

template <class Visit>
void PointOrder::for_each_point(const Visit& visit) const {
  const Grid& grid = *space_.grid;
  const Index rows = ssize(shifts_);
  const bool is_full = grid.is_full();
  const auto along = [&](Index line, Index i, Index length) {
    return scan_.alternates && line % 2 == 1 ? length - 1 - i : i;
  };
  Index row_start = 0;
  for (Index row = 0; row < rows; ++row) {
    const Index ring = northwards_ ? rows - 1 - row : row;
    const Index points = grid.ring_points(is_full ? 0 : ring);
    const Index offset = is_full ? ring * points : grid.ring_offset(ring);
    const Index columns = points + (repeats_first_column_ ? 1 : 0);
    for (Index column = columns - 1; column >= 0; --column) {
      visit(scan_.by_columns ? column * rows + along(column, row, rows)
                             : row_start + along(row, column, columns),
            offset + (shifts_[row] + (westwards_ ? -column : column) + 2 * points) % points);
    }
    row_start += columns;
  }
}

void PointOrder::arrange(std::span<const double> stored, std::span<double> out) const {
  for_each_point([&](Index i, Index point) { out[point] = stored[i]; });
}

std::vector<double> PointOrder::stored(std::span<const double> values) const {
  if (is_plain()) return {values.begin(), values.end()};
  std::vector<double> numbers(size());
  for_each_point([&](Index i, Index point) { numbers[i] = values[point]; });
  return numbers;
}

}  // namespace sagitta::io
