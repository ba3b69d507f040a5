#include "io/grib/labels.hpp"

#include <cmath>

#include "io/calendar.hpp"

namespace sagitta::io {
namespace {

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
  if (const std::size_t slash = units.find('/'); slash != std::string::npos)
    units = units.substr(0, slash) + ' ' + units.substr(slash + 1) + "-1";
  const Attributes synonyms{{"1 s-1", "s-1"}, {"degK", "K"}, {"Pascals", "Pa"}, {"gpm", "m"}};
  return synonyms.contains(units) ? synonyms.at(units) : units;
}

/// From the variable names of NCEP's reanalyses, CMIP and CDO to ecCodes' short names.
const Attributes kShortNames{
    {"uwnd", "u"},  {"vwnd", "v"},  {"ua", "u"},    {"va", "v"},    {"air", "t"},  {"ta", "t"},
    {"hgt", "gh"},  {"zg", "gh"},   {"slp", "msl"}, {"psl", "msl"}, {"shum", "q"}, {"hus", "q"},
    {"rhum", "r"},  {"hur", "r"},   {"omega", "w"}, {"wap", "w"},   {"tas", "2t"}, {"t2m", "2t"},
    {"u10", "10u"}, {"v10", "10v"}, {"ps", "sp"},   {"svo", "vo"},  {"sd", "d"}};

bool write_parameter(const Quantity& quantity, GribMessage& message) {
  const std::string name = lowercase(quantity.name());
  const auto known = kShortNames.find(name);
  for (const auto& [key, value] : {std::pair{"shortName", quantity.attribute("GRIB_shortName")},
                                   {"shortName", known != kShortNames.end() ? known->second : name},
                                   {"cfName", quantity.attribute("standard_name")}}) {
    GribMessage trial = GribMessage::from_bytes(message.bytes());
    if (!value.empty() && trial.try_text(key, value) &&
        plain_units(trial.text("units")) == plain_units(quantity.attribute("units"))) {
      message = std::move(trial);
      return true;
    }
  }
  for (const char* key : {"discipline", "parameterCategory", "parameterNumber"}) {
    message.set_integer(key, kMissingCode);
  }
  return false;
}

void set_level(double value, GribMessage& message) {
  const bool whole = value == std::round(value);
  message.set_integer("scaleFactorOfFirstFixedSurface", whole ? 0 : 3);
  message.set_integer("scaledValueOfFirstFixedSurface", std::llround(value * (whole ? 1 : 1000)));
}

/// Returns whether the coordinate is a level that GRIB can express.
bool write_level(const Coordinate& coordinate, std::string type, GribMessage& message) {
  if (!(0 <= coordinate.value && coordinate.value < 1e6)) return false;
  if (const std::optional<double> pressure = pascals(coordinate); pressure && *pressure < 1e6) {
    message.set_integer("typeOfFirstFixedSurface", kPressureSurface);
    set_level(*pressure, message);
    return true;
  }
  const Quantity& axis = coordinate.axis;
  if (axis.attribute("standard_name") == "height" && axis.attribute("units") == "m") {
    type = "heightAboveGround";
  } else if (axis.attribute("standard_name") == "model_level_number" ||
             axis.attribute("standard_name") == "hybrid_sigma_pressure") {
    type = "hybrid";
  } else if (type.empty() || !axis.name().starts_with(type)) {
    return false;
  }
  // Where the units are unknown, so is how ecCodes scaled the level.
  if (!level_attributes(type).contains("units") || !message.try_text("typeOfLevel", type))
    return false;
  set_level(coordinate.value, message);
  return true;
}

}  // namespace

Label read_label(const GribMessage& message) {
  const std::string level_type = message.text("typeOfLevel");
  Attributes attributes{{kLevelType, level_type}};
  for (const auto& [name, key] : Attributes{{"long_name", "name"},
                                            {"units", "units"},
                                            {"standard_name", "cfName"},
                                            {"GRIB_shortName", "shortName"},
                                            {"GRIB_stepType", "stepType"}}) {
    const std::string value = message.has(key.c_str()) ? message.text(key.c_str()) : "unknown";
    if (value != "unknown") attributes[name] = value;
  }

  Label label{{message.text("shortName"), attributes}};
  if (const auto time = time_of_validity(message)) label.coordinates.push_back(*time);
  if (message.has("numberOfForecastsInEnsemble") && message.has("perturbationNumber") &&
      message.integer("numberOfForecastsInEnsemble") > 1) {
    label.coordinates.push_back(
        {{"member", {{"standard_name", "realization"}}}, message.real("perturbationNumber")});
  }
  // Surfaces such as the ground and the tropopause have the level 0, which means nothing.
  const Coordinate level{{level_type, level_attributes(level_type)}, message.real("level")};
  if (level.value != 0 || level.axis.attributes().contains("units")) {
    label.coordinates.push_back(level);
  }
  return label;
}

std::vector<std::string> write_label(const Label& label, GribMessage& message) {
  message.set_integer("typeOfFirstFixedSurface", kMissingCode);
  message.set_missing("scaleFactorOfFirstFixedSurface");
  message.set_missing("scaledValueOfFirstFixedSurface");
  const std::string type = label.quantity.attribute(kLevelType);
  if (label.coordinates.size() <= 1 && !type.empty() && !type.ends_with("Layer"))
    message.try_text("typeOfLevel", type);

  // The parameter comes before the coordinates, as some bring a level with them.
  std::vector<std::string> lost;
  if (!write_parameter(label.quantity, message) && label.quantity.name() != "field")
    lost.push_back("the name " + label.quantity.name());
  DateTime date_time;
  for (const Coordinate& coordinate : label.coordinates) {
    if (const std::optional<DateTime> when = to_date_time(coordinate);
        when && to_coordinate(*when)) {
      date_time = *when;
    } else if (!write_level(coordinate, type, message) && coordinate.axis.name() != "index") {
      lost.push_back("the coordinate " + coordinate.axis.name());
    }
  }
  message.set_integer("dataDate", date_time.date);
  message.set_integer("dataTime", date_time.time);
  return lost;
}

}  // namespace sagitta::io
