#include "io/labels/label.hpp"

#include <charconv>
#include <functional>

#include "io/labels/timing.hpp"
#include "io/text.hpp"

namespace sagitta::io {

Coordinate Coordinate::of_row(const Quantity& axis, std::vector<double> row) {
  const std::size_t hash = std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(row.data()), row.size() * sizeof(double)});
  return {axis, static_cast<double>(hash >> 11),
          std::make_shared<const std::vector<double>>(std::move(row))};
}

double Coordinate::decimal() const {
  return axis.storage().type == Type::single ? as_decimal(static_cast<float>(value)) : value;
}

std::string Coordinate::text() const {
  if (!row) return to_text(value);
  if (axis.storage().type <= Type::string) return {row->begin(), std::ranges::find(*row, 0)};
  return Attribute::of(*row).text;
}

const Array* find_array(const std::vector<Array>& arrays, const std::string& group,
                        const std::string& name) {
  for (const std::string& path : paths_meant(group, name)) {
    for (const Array& array : arrays) {
      if (array.quantity.name() == path) return &array;
    }
  }
  return nullptr;
}

const Coordinate* Label::find(const std::string& name) const {
  const std::string wanted = base_name(name);
  for (const Coordinate& coordinate : coordinates) {
    if (base_name(coordinate.axis.name()) == wanted) return &coordinate;
  }
  return nullptr;
}

Coordinate& Label::at(const std::string& name) {
  return coordinates[find(name) - coordinates.data()];
}

std::optional<std::array<double, 2>> Label::bounds_of(const Coordinate& coordinate) const {
  const std::string& name = coordinate.axis.attribute("bounds");
  const Coordinate* bounds = name.empty() ? nullptr : find(name);
  if (bounds == nullptr || !bounds->row || bounds->row->size() != 2) return {};
  return std::array{bounds->row->front(), bounds->row->back()};
}

std::string Label::time() const {
  const std::optional<Instant> valid = timing_of(*this).valid;
  return valid ? valid->date_time().text() : "";
}

std::string Label::place(bool with_step) const {
  const Timing timing = timing_of(*this);
  std::vector<std::string> places;
  if (with_step && timing.step()) places.push_back("step " + to_text(*timing.step() / 3600) + " h");
  for (const Coordinate& coordinate : coordinates) {
    const Quantity& axis = coordinate.axis;
    if (axis.storage().link == Link::companion || timing.uses(coordinate)) continue;
    const std::string& units = axis.attribute("units");
    const auto layer = mentions(axis.name(), {"Layer"}) ? bounds_of(coordinate) : std::nullopt;
    places.push_back(
        axis.name() + " " +
        (layer ? to_text(layer->front()) + " to " + to_text(layer->back()) : coordinate.text()) +
        (units.empty() || units == "1" ? "" : " " + units));
  }
  return join(places, ", ");
}

std::string Label::text() const {
  std::vector<std::string> parts{time(), place(timing_of(*this).step().value_or(0) != 0)};
  std::erase(parts, "");
  return quantity.name() + (parts.empty() ? "" : " (" + join(parts, ", ") + ")");
}

}  // namespace sagitta::io
