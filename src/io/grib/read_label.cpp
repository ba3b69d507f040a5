#include "io/grib/read_label.hpp"

#include <cmath>

#include "io/labels/level.hpp"
#include "io/labels/timing.hpp"

namespace sagitta::io {
namespace {

bool is_edition_1(const GribMessage& message) { return message.integer("edition") == 1; }

Attributes parameter_numbers(const GribMessage& message) {
  const Index id = message.integer("paramId");
  Attributes numbers;
  if (id > 0) numbers["GRIB_paramId"] = Attribute::of(id);
  // CDO knows a parameter by `code` and `table`, or else by `param`.
  const bool has_code = id > 0 && id < 255;
  if (has_code || is_edition_1(message)) {
    numbers["code"] = Attribute::of(has_code ? id : message.integer("indicatorOfParameter"));
    numbers["table"] = Attribute::of(has_code ? 128 : message.integer("table2Version"));
  }
  if (is_edition_1(message)) return numbers;
  std::vector<std::string> parts;
  for (const std::string key : {"parameterNumber", "parameterCategory", "discipline"})
    parts.push_back((numbers["GRIB_" + key] = Attribute::of(message.integer(key.c_str()))).text);
  if (!has_code) numbers["param"] = join(parts, ".");
  return numbers;
}

std::string mars_type(const GribMessage& message) {
  return message.has("marsType") ? message.text("marsType") : "";
}

/// CF's name for what was taken over an ensemble's members, or null.
const char* ensemble_method(const GribMessage& message) {
  static const std::map<Index, const char*> methods{
      {0, "mean"},    {1, "mean"},   {2, "standard_deviation"}, {4, "standard_deviation"},
      {8, "minimum"}, {9, "maximum"}};
  const auto found = methods.find(message.integer_or("derivedForecast", -1));
  if (found != methods.end()) return found->second;
  const std::string type = mars_type(message);
  if (is_among(type, {"em", "taem"})) return "mean";
  return is_among(type, {"es", "ses", "taes"}) ? "standard_deviation" : nullptr;
}

Quantity read_quantity(const GribMessage& message, const std::string& level_type) {
  Attributes attributes = parameter_numbers(message);
  attributes[kLevelType] = level_type;
  for (const auto& [name, key] : {std::pair{"long_name", "name"},
                                  {"units", "units"},
                                  {"standard_name", "cfName"},
                                  {"GRIB_shortName", "shortName"},
                                  {"GRIB_centre", "centre"}}) {
    const std::string value = message.has(key) ? message.text(key) : "unknown";
    if (value != "unknown") attributes[name] = value;
  }
  const std::string step_type = read_step_type(message);
  if (step_type != "unknown") attributes["GRIB_stepType"] = step_type;
  std::vector<std::string> methods;
  // Edition 1 has several kinds of average, such as avgua.
  if (const Statistic* statistic =
          statistic_named(step_type.starts_with("avg") ? "avg" : step_type))
    methods.push_back(std::string("time: ") + statistic->method);
  if (const char* method = ensemble_method(message))
    methods.push_back(std::string("realization: ") + method);
  if (!methods.empty()) attributes["cell_methods"] = join(methods, " ");
  if (const Index size = message.integer_or("numberOfForecastsInEnsemble", 0); size > 0)
    attributes["GRIB_totalNumber"] = Attribute::of(size);
  return {message.text("shortName"), attributes};
}

/// Seconds from the base time to the start of the field's interval, if it has one, and to its end.
struct Steps {
  std::optional<double> start;
  std::optional<double> end;
  /// Whether the field is dated by the start.
  bool leads = false;
};

Steps read_steps(const GribMessage& message, const Instant& base) {
  const Index edition = message.integer("edition");
  const Index code = message.integer_or("indicatorOfUnitOfTimeRange", 1);
  const auto unit = static_cast<double>(seconds_in_unit(edition, code));
  Steps steps;
  if (edition == 1 && unit > 0) {
    const Index indicator = message.integer("timeRangeIndicator");
    const double p1 = message.real("P1") * unit;
    const double p2 = message.real("P2") * unit;
    if (indicator == 0) return {{}, p1};
    if (indicator == 10) return {{}, 256 * p1 + p2};
    if ((indicator >= 2 && indicator <= 5) || indicator == 118 || indicator == 119) return {p1, p2};
    // The mean of a series, in which each field stands for the time P2.
    const double series = p2 * message.real("numberIncludedInAverage");
    if ((indicator == 113 || indicator == 123) && series > 0) return {p1, p1 + series, true};
  } else if (edition == 2) {
    const auto time = static_cast<double>(message.integer_or("forecastTime", 0));
    const bool has_interval = message.has("lengthOfTimeRange");
    if (unit > 0 || time == 0) (has_interval ? steps.start : steps.end) = time * unit;
    // With a unit that GRIB 2 does not define, ecCodes can count days without end.
    if (code > 13) return {{}, has_interval ? steps.start : steps.end};
    if (steps.end) return steps;
  }
  const auto valid = Instant::of({message.integer("validityDate"), message.integer("validityTime"),
                                  message.integer_or("secondOfEndOfOverallTimeInterval", 0)});
  if (valid) steps.end = static_cast<double>(valid->seconds - base.seconds);
  return steps;
}

void add_bounded(Label& label, const Quantity& axis, double value,
                 const std::optional<std::array<double, 2>>& bounds) {
  if (!bounds) return label.coordinates.push_back({axis, value});
  const std::string name = axis.name() + "_bnds";
  const std::string dimension = axis.is_dimension() ? axis.name() : axis.storage().along[0];
  label.coordinates.push_back({axis.with({{"bounds", name}}), value});
  label.coordinates.push_back(
      Coordinate::of_row({name, {}, {Link::companion, Type::real, {dimension}, {{"bnds", 2}}}},
                         {bounds->begin(), bounds->end()}));
}

void add_times(const GribMessage& message, Label& label) {
  static const Storage along_time{Link::auxiliary, Type::real, {"time"}};
  static const Attributes clock{{"units", "seconds since 1970-01-01 00:00:00"},
                                {"calendar", "proleptic_gregorian"}};
  static const Quantity time =
      Quantity("time", clock).with({{"standard_name", "time"}, {"axis", "T"}});
  static const Quantity base_time = Quantity("forecast_reference_time", clock, along_time)
                                        .with({{"standard_name", "forecast_reference_time"}});
  static const Quantity step("step", {{"standard_name", "forecast_period"}, {"units", "hours"}},
                             along_time);

  const std::optional<Instant> base = Instant::of(
      {message.integer("dataDate"), message.integer("dataTime"), message.integer_or("second", 0)});
  if (!base) return;
  const auto [start, end, leads] = read_steps(message, *base);
  if (!end || !base->after(*end)) return;
  const double seconds = leads ? *start : *end;
  label.coordinates.push_back({time, base->seconds_since_1970() + seconds});
  label.coordinates.push_back({base_time, base->seconds_since_1970()});
  add_bounded(label, step, seconds / 3600,
              start ? std::optional(std::array{*start / 3600, *end / 3600}) : std::nullopt);
}

Coordinate member_numbered(double number) {
  return {{"member", {{"standard_name", "realization"}}}, number};
}

void add_member(const GribMessage& message, Label& label) {
  if (!message.has("perturbationNumber") || ensemble_method(message) != nullptr) return;
  const Index number = message.integer("perturbationNumber");
  if (number > 0 || message.integer_or("numberOfForecastsInEnsemble", 0) > 1 ||
      (is_edition_1(message) ? is_among(mars_type(message), {"cf", "pf"})
                             : message.has("typeOfEnsembleForecast"))) {
    label.coordinates.push_back(member_numbered(static_cast<double>(number)));
  }
}

/// The first or the second surface, in the type's units, since ecCodes's `level` is rounded. A
/// layer may be open, as the deepest soil is: its second surface is then NaN.
double read_surface(const GribMessage& message, const LevelType& type, const std::string& name,
                    bool second) {
  if (is_edition_1(message)) {
    if (name.ends_with("Layer")) {
      const double stored = message.real(second ? "bottomLevel" : "topLevel");
      if (stored > 255) return second ? NAN : 0;
      if (type.layer_scale == 0) return 475 - stored;  // of potential temperature
      return type.layer_scale < 1 ? stored * (1 / type.layer_scale) : stored / type.layer_scale;
    }
    return message.real("level") / (name == "isobaricInPa" ? 100 : type.scale);
  }
  const std::string surface = second ? "OfSecondFixedSurface" : "OfFirstFixedSurface";
  return message.scaled("scaledValue" + surface, "scaleFactor" + surface, type.surface_power)
      .value_or(second ? NAN : 0);
}

void add_level(const GribMessage& message, const std::string& name, Label& label) {
  const LevelType* type = level_type_named(name);
  const bool is_layer = name.ends_with("Layer");
  Quantity axis(name == "isobaricInPa" ? type->name : name, {{"axis", "Z"}, {"long_name", name}});
  const auto surface = [&](bool second) {
    if (type != nullptr) return read_surface(message, *type, name, second);
    return message.real(second ? "bottomLevel" : "level");
  };
  if (type != nullptr) {
    axis = axis.with({{"standard_name", type->standard_name},
                      {"long_name", axis.name()},
                      {"units", type->units},
                      {"positive", type->positive}});
  }
  if (name.starts_with("hybrid") && type != nullptr && message.integer_or("NV", 0) > 0) {
    std::vector<double> coefficients(message.size("pv"));
    message.get("pv", coefficients);
    axis = axis.with({{"GRIB_pv", Attribute::of(coefficients)}});
  }
  // Surfaces such as the ground and the tropopause have the level 0, which means nothing.
  if (type == nullptr && surface(false) == 0 && (!is_layer || surface(true) == 0)) return;
  add_bounded(label, axis, surface(false),
              is_layer ? std::optional(std::array{surface(false), surface(true)}) : std::nullopt);
}

/// The shape 0, and edition 1, have one radius for all models, which so says nothing.
std::optional<double> read_radius(const GribMessage& message) {
  const Index shape = is_edition_1(message) ? 0 : message.integer_or("shapeOfTheEarth", 0);
  const auto length = [&](const std::string& what) {
    return message.scaled("scaledValueOf" + what, "scaleFactorOf" + what).value_or(0);
  };
  double radius = 0;
  if (shape == 1) radius = length("RadiusOfSphericalEarth");
  if (shape == 8) radius = 6371200;
  if (shape == 3 || shape == 7)
    radius =
        (2 * length("EarthMajorAxis") + length("EarthMinorAxis")) / 3 * (shape == 3 ? 1000 : 1);
  return radius > 0 ? std::optional(radius) : std::nullopt;
}

}  // namespace

Index seconds_in_unit(Index edition, Index unit) {
  static const std::map<Index, Index> lengths{{0, 60},     {1, 3600},   {2, 86400},
                                              {10, 10800}, {11, 21600}, {12, 43200}};
  if (unit == (edition == 1 ? 254 : 13)) return 1;
  if (edition == 1 && (unit == 13 || unit == 14)) return 900 * (unit - 12);
  return lengths.contains(unit) ? lengths.at(unit) : 0;
}

std::string read_step_type(const GribMessage& message) {
  if (!message.has("stepType")) return "unknown";
  // ECMWF's edition 1 has one code for both extremes.
  const bool is_least = message.integer_or("timeRangeIndicator", 0) == 2 && is_edition_1(message) &&
                        message.text("name").starts_with("Minimum");
  return is_least ? "min" : message.text("stepType");
}

Label read_label(const GribMessage& message) {
  const std::string level_type = message.text("typeOfLevel");
  Label label{read_quantity(message, level_type == "isobaricInPa" ? "isobaricInhPa" : level_type)};
  add_times(message, label);
  add_member(message, label);
  add_level(message, level_type, label);
  label.coordinates.shrink_to_fit();
  label.radius = read_radius(message);
  label.is_single = message.integer_or("bitsPerValue", 0) <= 24 &&
                    (!message.has("precision") || message.integer("precision") == 1);
  label.may_lack = message.integer_or("bitmapPresent", 0) != 0 ||
                   message.integer_or("missingValueManagementUsed", 0) != 0;
  return label;
}

std::string unread_part(const GribMessage& message) {
  std::vector<std::string> parts;
  if (const std::string type = mars_type(message); !is_among(
          type, {"", "0", "unknown", "an", "fc", "cf", "pf", "4v", "fg", "ia", "oi", "em", "es"}))
    parts.push_back("the MARS type " + type);
  if (message.integer_or("referenceDate", 0) > 0)
    parts.emplace_back("the hindcast's reference date");
  if (message.has("verifyingMonth")) parts.emplace_back("the month that a seasonal mean is of");
  if (is_edition_1(message)) {
    const Index indicator = message.integer("timeRangeIndicator");
    if (indicator > 10 && indicator != 113 && indicator != 118 && indicator != 119 &&
        indicator != 123)
      parts.push_back("the interval of GRIB's time range " + std::to_string(indicator));
    return join(parts, " and ");
  }
  const Index product = message.integer("productDefinitionTemplateNumber");
  if (product != 0 && product != 1 && product != 8 && product != 11)
    parts.push_back("what GRIB's product template 4." + std::to_string(product) + " adds");
  if (message.integer_or("numberOfTimeRange", 1) > 1) parts.emplace_back("the inner statistics");
  if (message.text("typeOfLevel") == "unknown" &&
      message.integer_or("typeOfFirstFixedSurface", 255) != 255)
    parts.push_back("GRIB's type of level " +
                    std::to_string(message.integer("typeOfFirstFixedSurface")));
  if (const Index shape = message.integer_or("shapeOfTheEarth", 0); shape == 3 || shape == 7)
    parts.emplace_back("the ellipsoid, but for its mean radius");
  return join(parts, " and ");
}

void add_unmarked_members(std::vector<Label>& labels) {
  // Members of one series have all else in common, even their base time.
  const auto series = [](const Label& label) {
    const Coordinate* base = label.find("forecast_reference_time");
    return std::pair(label.quantity, base != nullptr ? base->value : 0);
  };
  std::map<std::pair<Quantity, double>, bool> has_zero;
  for (const Label& label : labels) {
    if (const Coordinate* member = member_of(label)) has_zero[series(label)] |= member->value == 0;
  }
  for (Label& label : labels) {
    const auto found = has_zero.find(series(label));
    if (found == has_zero.end() || found->second || member_of(label) != nullptr) continue;
    const Coordinate* level = level_of(label).source;
    const Index place =
        level != nullptr ? level - label.coordinates.data() : ssize(label.coordinates);
    label.coordinates.insert(label.coordinates.begin() + place, member_numbered(0));
  }
}

}  // namespace sagitta::io
