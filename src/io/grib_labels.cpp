#include "io/grib_labels.hpp"

#include <cmath>

#include "io/calendar.hpp"

namespace sagitta::io {
namespace {

using Attributes = std::map<std::string, std::string>;

constexpr const char* kLevelType = "GRIB_typeOfLevel";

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

}  // namespace

Label read_label(const GribMessage& message) {
  Label label{{message.text("shortName"), {}}, {}, {}};
  const std::string level_type = message.text("typeOfLevel");
  Attributes& attributes = label.quantity.attributes;
  attributes[kLevelType] = level_type;
  for (const auto& [name, key] : Attributes{{"long_name", "name"},
                                            {"units", "units"},
                                            {"standard_name", "cfName"},
                                            {"GRIB_stepType", "stepType"}}) {
    const std::string value = message.has(key.c_str()) ? message.text(key.c_str()) : "unknown";
    if (value != "unknown") attributes[name] = value;
  }

  const Moment valid{message.integer("validityDate"), message.integer("validityTime")};
  if (const auto time = to_coordinate(valid)) label.coordinates.push_back(*time);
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
  const auto clear_level = [&] {
    message.set_integer("typeOfFirstFixedSurface", 255);
    message.set_missing("scaleFactorOfFirstFixedSurface");
    message.set_missing("scaledValueOfFirstFixedSurface");
  };
  clear_level();
  const Quantity& quantity = label.quantity;
  if (!message.try_text("shortName", quantity.name) ||
      plain_units(message.text("units")) != plain_units(quantity.attribute("units"))) {
    for (const char* key : {"discipline", "parameterCategory", "parameterNumber"}) {
      message.set_integer(key, 255);
    }
    clear_level();
  }

  const std::string level_type = quantity.attribute(kLevelType);
  const bool typed = !level_type.empty() && message.try_text("typeOfLevel", level_type);
  Moment moment;
  for (const Coordinate& coordinate : label.coordinates) {
    moment = to_moment(coordinate).value_or(moment);
    if (const auto pressure = pascals(coordinate); pressure > 0 && pressure < 1e9) {
      message.set_integer("typeOfFirstFixedSurface", 100);
      message.set_integer("scaleFactorOfFirstFixedSurface", 0);
      message.set_integer("scaledValueOfFirstFixedSurface", std::llround(*pressure));
    } else if (typed && coordinate.axis.name.starts_with(level_type)) {
      message.set_real("level", coordinate.value);
    }
  }
  message.set_integer("dataDate", moment.date);
  message.set_integer("dataTime", moment.time);
}

}  // namespace sagitta::io
