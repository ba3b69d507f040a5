#include "io/points/point_order.hpp"

#include <algorithm>
#include <cmath>

#include "io/points/healpix_mapping.hpp"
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

/// The simplest fraction of a turn that is the axis's step: exactly, or else but for the rounding
/// of floats, or else but for that of a few decimals.
double step_along(const Axis& axis) {
  if (axis.count == 1) return 1;
  const double sign = axis.descending ? -1 : 1;
  double width = std::fmod(sign * (axis.last - axis.first), 360);
  if (width <= 0) width += 360;
  const double rough = width / (axis.count - 1);
  for (const double tolerance : {1e-11, std::min(5e-5, rough / 10), std::min(0.0101, rough / 10)}) {
    for (Index stride = 1; stride == 1 || 360 * stride / rough <= 1e5; ++stride) {
      const double step = 360.0 * stride / std::round(360 * stride / rough);
      bool fits = std::abs(step - rough) * (axis.count - 1) <= tolerance;
      for (Index i = 0; fits && i < ssize(axis.values); ++i)
        fits = std::abs(std::remainder(axis.values[i] - axis.first - sign * i * step, 360)) <=
               tolerance;
      if (fits) return step;
    }
  }
  throw Error("its " + std::to_string(axis.count) + " longitudes from " + to_text(axis.first) +
              " to " + to_text(axis.last) + " do not have equal steps");
}

}  // namespace

PointOrder PointOrder::given(const Axis& latitudes, const Axis& longitudes, Scan scan) {
  require_side(latitudes.count);
  require_side(longitudes.count);
  const double step = step_along(longitudes);
  // A float's 50.1 means 50.1.
  const auto meant = [](double angle) {
    const auto single = static_cast<float>(angle);
    return single == angle && std::fmod(angle, 0x1p-10) != 0 ? as_decimal(single) : angle;
  };
  std::vector<Ring> rings;
  for (Index i = 0; i < latitudes.count; ++i) {
    const double part = i / std::max(latitudes.count - 1.0, 1.0);
    rings.push_back({latitudes.values.empty() ? std::lerp(latitudes.first, latitudes.last, part)
                                              : meant(latitudes.values[i]),
                     longitudes.count,
                     meant(longitudes.descending ? longitudes.last : longitudes.first), step});
  }
  if (!latitudes.descending) std::ranges::reverse(rings);
  PointOrder order(Space::of(Grid(std::move(rings))));
  order.scan_ = scan;
  order.northwards_ = !latitudes.descending;
  order.westwards_ = longitudes.descending;
  order.shifts_.assign(latitudes.count, longitudes.descending ? longitudes.count - 1 : 0);
  return order;
}

PointOrder PointOrder::numbered(Space space, std::span<const double> numbers) {
  PointOrder order(std::move(space));
  std::vector<bool> is_seen(order.size());
  for (const double number : numbers) {
    const bool exists = number >= 0 && number < ssize(is_seen) && number == std::floor(number);
    if (!exists || is_seen[std::llround(number)]) {
      throw Error(exists ? "it has the cell " + exact_text(number) + " twice"
                         : order.space().name() + " has no cell " + exact_text(number));
    }
    is_seen[std::llround(number)] = true;
  }
  if (!std::ranges::is_sorted(numbers)) order.numbers_.assign(numbers.begin(), numbers.end());
  return order;
}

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
  if (const std::optional<Grid> healpix = healpix_at(latitudes, longitudes))
    return PointOrder(Space::of(*healpix));
  std::optional<PointOrder> order;
  try {
    order = guess_from_rows(latitudes, longitudes);
  } catch (const Error&) {
    order.reset();  // the range of all points says more than that of one row
  }
  if (order && places_all(*order, latitudes, longitudes)) return *order;
  refuse_grid("regional, curvilinear or unstructured", latitudes, longitudes);
}

PointOrder PointOrder::listed_rings(const std::vector<double>& latitudes,
                                    const std::vector<double>& longitudes,
                                    const std::vector<double>& lengths) {
  const auto refuse = [&] {
    refuse_grid("not made of the whole rings that it lists", latitudes, longitudes);
  };
  std::vector<Ring> rings;
  Index first = 0;
  for (const double length : lengths) {
    if (!(length >= 1 && first + length <= ssize(latitudes))) refuse();
    const Ring ring{latitudes[first], static_cast<Index>(length), longitudes[first]};
    const double step = 360.0 / ring.points;
    for (Index j = 0; j < ring.points; ++j, ++first) {
      if (latitudes[first] != ring.latitude ||
          !is_near(longitudes[first], ring.first_longitude + j * step, step))
        refuse();
    }
    rings.push_back(ring);
  }
  if (first != ssize(latitudes)) refuse();
  return PointOrder(Space::of(Grid(std::move(rings))));
}

Index PointOrder::size() const {
  return space_.stored_size() + (repeats_first_column_ ? ssize(shifts_) : 0);
}

bool PointOrder::is_plain() const {
  return numbers_.empty() && !northwards_ && !westwards_ && !scan_.by_columns &&
         !scan_.alternates && !repeats_first_column_ &&
         std::ranges::count(shifts_, 0) == ssize(shifts_);
}

std::vector<double> PointOrder::latitudes() const {
  std::vector<double> rows = space_.rings().latitudes;
  if (northwards_) std::ranges::reverse(rows);
  return rows;
}

std::vector<double> PointOrder::longitudes() const {
  const Index points = space_.grid->ring_points(0);
  if (space_.has_given_rings()) {
    const Ring ring = space_.grid->ring_list()[0];
    const double step = ring.step == 0 ? 360.0 / points : ring.step;
    std::vector<double> columns(points);
    for (Index j = 0; j < points; ++j)
      columns[westwards_ ? points - 1 - j : j] = ring.first_longitude + j * step;
    return columns;
  }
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

PointOrder PointOrder::with_pole(Location pole) const {
  PointOrder order = *this;
  order.space_.pole = pole;
  return order;
}

template <class Visit>
void PointOrder::for_each_point(const Visit& visit) const {
  for (Index i = 0; i < ssize(numbers_); ++i) visit(i, numbers_[i]);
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
