#include "io/netcdf/clocks.hpp"

#include "io/labels/calendar.hpp"

namespace sagitta::io {
namespace {

/// The value on `to` of a time on `from`. Empty if the calendars differ, or the units are uneven.
std::optional<double> recounted(double value, const Quantity& from, const Quantity& to) {
  const std::optional<Instant> time = Instant::of(from, value);
  const std::optional<Instant> zero = Instant::of(to, 0);
  const std::optional<Instant> one = Instant::of(to, 1);
  if (!time || !zero || !one || zero == one) return {};
  const double count = static_cast<double>(time->seconds - zero->seconds) /
                       static_cast<double>(one->seconds - zero->seconds);
  return Instant::of(to, count) == time ? std::optional(count) : std::nullopt;
}

Quantity in_units(const Quantity& axis, const std::string& units) {
  Storage storage = axis.storage();
  storage.type = Type::real;
  return axis.with({{"units", axis.attribute("units").empty() ? "" : units}}).stored(storage);
}

void recount(Label& label, Coordinate& time, const std::string& units) {
  const Quantity axis = in_units(time.axis, units);
  const std::optional<double> value = recounted(time.value, time.axis, axis);
  if (!value) return;
  if (const auto bounds = label.bounds_of(time)) {
    const std::optional<double> begin = recounted(bounds->front(), time.axis, axis);
    const std::optional<double> end = recounted(bounds->back(), time.axis, axis);
    if (!begin || !end) return;
    Coordinate& cell = label.at(axis.attribute("bounds"));
    cell = Coordinate::of_row(in_units(cell.axis, units), {*begin, *end});
  }
  time = {axis, *value};
}

}  // namespace

void unify_clocks(std::vector<Label>& labels) {
  std::map<std::pair<std::string, std::string>, Quantity> firsts;
  for (Label& label : labels) {
    if (label.origin) continue;
    for (Coordinate& coordinate : label.coordinates) {
      const Quantity& axis = coordinate.axis;
      if (coordinate.row || axis.attributes().contains("climatology") || !Instant::of(axis, 0))
        continue;
      const Quantity& first =
          firsts.try_emplace({label.quantity.name(), axis.name()}, axis).first->second;
      if (first.attribute("units") != axis.attribute("units") &&
          first.attribute("calendar") == axis.attribute("calendar"))
        recount(label, coordinate, first.attribute("units"));
    }
  }
}

}  // namespace sagitta::io
