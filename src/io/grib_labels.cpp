#include "io/grib_labels.hpp"

#include <cmath>

#include "io/calendar.hpp"

namespace sagitta::io {
namespace {

using Attributes = std::map<std::string, std::string>;

constexpr const char* kLevelType = "GRIB_typeOfLevel";
// From GRIB 2's code tables.
constexpr Index kLastTimeUnit = 13;
constexpr Index kPressureSurface = 100;
constexpr Index kMissingCode = 255;

Attributes level_attributes(const std::string& type) {
  const auto vertical = [](const char* standard_name, const char* units, const char* positive) {
    return Attributes{
        {"standard_name", standard_name}, {"units", units}, {"positive", positive}, {"axis", "Z"}};
  };
  if (type == "isobaricInhPa") return vertical("air_pressure", "hPa", "down");
  if (type == "isobaricInPa") return vertical("air_pressure", "Pa", "down");
  if (type == "hybrid") return vertical("model_level_number", "1", "down");
  if (type == "heightAboveGround") return vertical("height", "m", "up");
  if (type == "heightAboveSea") return vertical("altitude", "m", "up");
  if (type == "theta") return vertical("air_potential_temperature", "K", "up");
  return {{"long_name", type}, {"axis", "Z"}};
}

std::optional<Coordinate> time_of_validity(const GribMessage& message) {
  // With a unit of time that GRIB 2 does not define, ecCodes can count days without end.
  const char* unit = "indicatorOfUnitOfTimeRange";
  if (message.integer("edition") == 2 && message.has(unit) &&
      message.integer(unit) > kLastTimeUnit) {
    if (message.integer("forecastTime") != 0) return std::nullopt;
    return to_coordinate({message.integer("dataDate"), message.integer("dataTime")});
  }
  return to_coordinate({message.integer("validityDate"), message.integer("validityTime")});
}

std::optional<double> pascals(const Coordinate& coordinate) {
  const std::string units = lowercase(coordinate.axis.attribute("units"));
  if (units == "pa") return coordinate.value;
  if (units == "hpa" || units == "mb" || units == "mbar" || units.starts_with("millibar")) {
    return 100 * coordinate.value;
  }
  return std::nullopt;
}

/// Makes "m/s", "m s-1" and "m s**-1" equal.
std::string plain_units(std::string units) {
  std::erase_if(units, [](char c) { return c == '*' || c == '^'; });
  if (units.ends_with("/s")) units.replace(units.size() - 2, 2, " s-1");
  return units;
}

void write_parameter(const Quantity& quantity, GribMessage& message) {
  const std::string short_name = quantity.attribute("GRIB_shortName");
  if (message.try_text("shortName", short_name.empty() ? quantity.name : short_name) &&
      plain_units(message.text("units")) == plain_units(quantity.attribute("units"))) {
    return;
  }
  for (const char* key : {"discipline", "parameterCategory", "parameterNumber"}) {
    message.set_integer(key, kMissingCode);
  }
}

void write_level(const Label& label, GribMessage& message) {
  message.set_integer("typeOfFirstFixedSurface", kMissingCode);
  message.set_missing("scaleFactorOfFirstFixedSurface");
  message.set_missing("scaledValueOfFirstFixedSurface");
  const auto set_value = [&](double value) {
    if (!(0 <= value && value < 1e6)) return;
    const bool whole = value == std::round(value);
    message.set_integer("scaleFactorOfFirstFixedSurface", whole ? 0 : 3);
    message.set_integer("scaledValueOfFirstFixedSurface", std::llround(value * (whole ? 1 : 1000)));
  };

  const std::string type = label.quantity.attribute(kLevelType);
  for (const Coordinate& coordinate : label.coordinates) {
    if (const std::optional<double> pressure = pascals(coordinate)) {
      message.set_integer("typeOfFirstFixedSurface", kPressureSurface);
      return set_value(*pressure);
    }
    if (!type.empty() && coordinate.axis.name.starts_with(type)) {
      // Where the units are unknown, so is how ecCodes scaled the level.
      if (level_attributes(type).contains("units") && message.try_text("typeOfLevel", type)) {
        set_value(coordinate.value);
      }
      return;
    }
  }
  if (!type.empty() && !type.ends_with("Layer")) message.try_text("typeOfLevel", type);
}

}  // namespace

Label read_label(const GribMessage& message) {
  Label label{{message.text("shortName"), {}}, {}, {}};
  const std::string level_type = message.text("typeOfLevel");
  Attributes& attributes = label.quantity.attributes;
  attributes[kLevelType] = level_type;
  for (const auto& [name, key] : Attributes{{"long_name", "name"},
                                            {"units", "units"},
                                            {"standard_name", "cfName"},
                                            {"GRIB_shortName", "shortName"},
                                            {"GRIB_stepType", "stepType"}}) {
    const std::string value = message.has(key.c_str()) ? message.text(key.c_str()) : "unknown";
    if (value != "unknown") attributes[name] = value;
  }

  if (const auto time = time_of_validity(message)) label.coordinates.push_back(*time);
  if (message.has("numberOfForecastsInEnsemble") && message.has("perturbationNumber") &&
      message.integer("numberOfForecastsInEnsemble") > 1) {
    label.coordinates.push_back(
        {{"member", {{"standard_name", "realization"}}}, message.real("perturbationNumber")});
  }
  // Surfaces such as the ground and the tropopause have the level 0, which means nothing.
  const Coordinate level{{level_type, level_attributes(level_type)}, message.real("level")};
  if (level.value != 0 || level.axis.attributes.contains("units")) {
    label.coordinates.push_back(level);
  }
  return label;
}

void write_label(const Label& label, GribMessage& message) {
  // The parameter comes first, as some bring a level with them.
  write_parameter(label.quantity, message);
  write_level(label, message);
  Moment moment;
  for (const Coordinate& coordinate : label.coordinates) {
    moment = to_moment(coordinate).value_or(moment);
  }
  message.set_integer("dataDate", moment.date);
  message.set_integer("dataTime", moment.time);
}

}  // namespace sagitta::io
