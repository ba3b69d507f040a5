#include "io/grib/write_label.hpp"

#include <cmath>
#include <map>

#include "io/encoder.hpp"
#include "io/grib/parameters.hpp"
#include "io/grib/read_label.hpp"
#include "io/labels/hybrid.hpp"
#include "io/labels/timing.hpp"

namespace sagitta::io {
namespace {

constexpr Index kMissingCode = 255;

bool is_whole_up_to(double value, double most) {
  return value >= 0 && value <= most && std::abs(value - std::round(value)) <= 1e-9 * value;
}

bool is_ascii_word(const std::string& text) {
  return !text.empty() && text.size() < 100 &&
         std::ranges::all_of(text, [](unsigned char c) { return c < 128 && std::isalnum(c) != 0; });
}

/// Attributes that a message holds in its own way, or that are only about the NetCDF file.
bool is_said_in_grib(const std::string& key) {
  return key.starts_with("GRIB_") || key.starts_with("CDI") || key.starts_with("sagitta_") ||
         is_among(key,
                  {"standard_name", "long_name", "units", "code", "table", "param", "cell_methods",
                   "grid_mapping", "_FillValue", "level_type", "derived_from", "realization",
                   "ensemble_members", "Conventions", "source", "history", "CDO", "NCO"});
}

class LabelWriter {
 public:
  LabelWriter(const Label& label, GribMessage& message, Notes& notes)
      : label_(label),
        message_(message),
        notes_(notes),
        edition_(message.integer("edition")),
        timing_(timing_of(label)),
        used_(timing_.sources) {}

  Linear write(Index members) {
    message_.set_integer("deleteLocalDefinition", 1);
    // Until it is parsed again, a message takes no new local definition.
    if (edition_ == 1) message_ = GribMessage::from_bytes(message_.bytes());
    set_centre();
    clear_level();
    // Some parameters bring a level or a statistic with them, which the label's own replace.
    const std::optional<Linear> units = write_parameter(label_.quantity, message_);
    if (!units && !label_.is_unnamed()) lose("the name " + label_.quantity.name());
    const bool has_member = set_member(members);
    set_times(has_member);
    set_level();
    name_the_rest();
    return units.value_or(Linear{});
  }

 private:
  void lose(const std::string& what) { notes_.insert(std::string(kGribLacks) + what); }

  void set_centre() {
    std::string centre = label_.quantity.attribute("GRIB_centre");
    if (centre.empty() && label_.source && label_.source->groups.contains(""))
      centre = Quantity("", label_.source->groups.at("")).attribute("GRIB_centre");
    if (is_ascii_word(centre) && !message_.try_text("centre", centre)) lose("the centre " + centre);
  }

  bool set_member(Index members) {
    const Quantity& quantity = label_.quantity;
    const Coordinate* member = member_of(label_);
    // CDO gives a lone member as attributes.
    const std::optional<double> number =
        member != nullptr ? member->value : quantity.number("realization");
    if (!number) return false;
    used_.push_back(member);
    const double size = quantity.number("GRIB_totalNumber")
                            .value_or(quantity.number("ensemble_members").value_or(0));
    // cfgrib gives the number 0 to a lone forecast.
    if (member != nullptr && member->axis.name() == "number" && number == 0 && members == 1 &&
        size == 0)
      return false;
    // Edition 1 has members only in ECMWF's local section.
    if (!is_whole_up_to(*number, 255) || (edition_ == 1 && message_.text("centre") != "ecmf")) {
      lose("the members' numbers");
      return false;
    }
    if (edition_ == 1) {
      message_.set_integer("setLocalDefinition", 1);
      message_.set_integer("localDefinitionNumber", 1);
      message_.set_text("marsType", number == 0 ? "cf" : "pf");
    } else {
      message_.set_integer("productDefinitionTemplateNumber",
                           message_.has("lengthOfTimeRange") ? 11 : 1);
    }
    message_.set_integer("perturbationNumber", std::llround(*number));
    message_.set_integer("numberOfForecastsInEnsemble", size > 0 && size < 255
                                                            ? std::llround(size)
                                                            : std::min<Index>(members, 255));
    return true;
  }

  /// The same date and time, in GRIB's calendar.
  Instant gregorian(const Instant& instant) {
    const std::optional<Instant> same = Instant::of(instant.date_time());
    const std::string calendar = "the calendar " + timing_.sources[0]->axis.attribute("calendar");
    if (!same) {
      throw Error("GRIB cannot express the date " + instant.date_time().text() + " of " + calendar +
                  "; write .nc, or leave it out with --time");
    }
    if (instant.calendar > Calendar::gregorian) lose(calendar + " (the dates are kept)");
    return *same;
  }

  void set_times(bool has_member) {
    const Statistic* statistic = timing_.span ? statistic_named(timing_.statistic) : nullptr;
    if (statistic == nullptr && !timing_.statistic.empty())
      lose("the statistic " + timing_.statistic + (timing_.span ? "" : " without its interval"));
    if (timing_.span && timing_.statistic.empty()) lose("the time's bounds without a statistic");
    if (!timing_.valid && !label_.is_unnamed())
      notes_.insert("fields without a date that is understood are dated 1970-01-01");

    const Instant valid = timing_.valid ? gregorian(*timing_.valid) : *Instant::of(DateTime{});
    const Instant start = statistic != nullptr ? gregorian(timing_.span->front()) : valid;
    const Instant end = statistic != nullptr ? gregorian(timing_.span->back()) : valid;
    // A lone base time that differs from the time says when the forecast began.
    Instant base = timing_.base ? gregorian(*timing_.base) : start;
    if (base.seconds > start.seconds) {
      lose("a base time after the field's time");
      base = start;
    }
    if (edition_ == 1) base.seconds -= base.date_time().second;
    message_.set_integer("dataDate", base.date_time().date);
    message_.set_integer("dataTime", base.date_time().time);
    if (message_.integer("dataDate") != base.date_time().date)
      throw Error("GRIB cannot express the date " + base.date_time().text() + "; write .nc");
    const std::array steps{start.seconds - base.seconds, end.seconds - base.seconds};
    if (edition_ == 1) return set_steps_1(steps, statistic);
    message_.set_integer("second", base.date_time().second);
    set_steps_2(steps, statistic, end.date_time(), has_member);
  }

  /// Hours if they will do.
  std::optional<Index> unit_for(std::array<Index, 2> steps, Index most) const {
    for (const Index unit : {1, 0, 10, 11, 12, 2, 13, 14, 254}) {
      const Index length = seconds_in_unit(edition_, unit);
      if (length > 0 && steps[0] % length == 0 && steps[1] % length == 0 &&
          steps[1] / length <= most)
        return unit;
    }
    return {};
  }

  bool set_statistic_1(const Statistic& statistic) {
    const std::string step_type = statistic.step_type;
    return std::ranges::any_of(std::array{2, 3, 4, 118, 119}, [&](Index indicator) {
      return message_.try_integer("timeRangeIndicator", indicator) &&
             read_step_type(message_) == step_type;
    });
  }

  void set_steps_1(std::array<Index, 2> steps, const Statistic* statistic) {
    const std::optional<Index> unit = unit_for(steps, statistic != nullptr ? 255 : 65535);
    if (!unit) throw Error("GRIB 1 cannot express its forecast step; write .grib2");
    if (statistic != nullptr && !set_statistic_1(*statistic)) {
      lose(std::string("the statistic ") + statistic->step_type + " in edition 1");
      statistic = nullptr;
    }
    const Index length = seconds_in_unit(1, *unit);
    std::array numbers{steps[0] / length, steps[1] / length};
    if (statistic == nullptr) {
      const Index step = numbers[1];
      message_.set_integer("timeRangeIndicator", step > 255 ? 10 : 0);
      numbers = step > 255 ? std::array{step / 256, step % 256} : std::array{step, Index{0}};
    }
    message_.set_integer("unitOfTimeRange", *unit);
    message_.set_integer("P1", numbers[0]);
    message_.set_integer("P2", numbers[1]);
  }

  void set_steps_2(std::array<Index, 2> steps, const Statistic* statistic, DateTime end,
                   bool has_member) {
    const std::optional<Index> unit = unit_for(steps, 0x7fffffff);
    if (!unit) throw Error("GRIB cannot express its forecast step; write .nc");
    if (statistic != nullptr) {
      if (!message_.has("lengthOfTimeRange"))
        message_.set_integer("productDefinitionTemplateNumber", has_member ? 11 : 8);
      message_.set_integer("typeOfStatisticalProcessing", statistic->code);
    }
    const Index length = seconds_in_unit(2, *unit);
    message_.set_integer("indicatorOfUnitOfTimeRange", *unit);
    message_.set_integer("forecastTime", steps[0] / length);
    if (!message_.has("lengthOfTimeRange")) return;
    message_.set_integer("indicatorOfUnitForTimeRange", *unit);
    message_.set_integer("lengthOfTimeRange", (steps[1] - steps[0]) / length);
    for (const auto& [part, value] : {std::pair<std::string, Index>{"year", end.date / 10000},
                                      {"month", end.date / 100 % 100},
                                      {"day", end.date % 100},
                                      {"hour", end.time / 100},
                                      {"minute", end.time % 100},
                                      {"second", end.second}}) {
      message_.set_integer((part + "OfEndOfOverallTimeInterval").c_str(), value);
    }
  }

  void clear_level() {
    if (edition_ == 1) {
      message_.set_integer("level", 0);
      return message_.set_integer("indicatorOfTypeOfLevel", kMissingCode);
    }
    message_.set_integer("typeOfFirstFixedSurface", kMissingCode);
    message_.set_integer("typeOfSecondFixedSurface", kMissingCode);
    for (const std::string surface : {"OfFirstFixedSurface", "OfSecondFixedSurface"}) {
      message_.set_missing(("scaleFactor" + surface).c_str());
      message_.set_missing(("scaledValue" + surface).c_str());
    }
  }

  void set_level() {
    Level level = level_of(label_);
    if (level.type.empty() || level.type == "unknown") return;
    // Edition 1 puts 10u and its like on the surface. In edition 2 the height is part of them.
    if (level.type == "surface" && message_.text("typeOfLevel") != "unknown")
      return used_.push_back(level.source);
    std::vector<double> coefficients;
    if (level.type.starts_with("hybrid") && level_type_named(level.type) != nullptr &&
        level.value) {
      std::optional<HybridLevel> hybrid = hybrid_level_of(label_, level);
      if (!hybrid) return;
      level.value = hybrid->number;
      coefficients = std::move(hybrid->coefficients);
    }
    GribMessage trial = GribMessage::from_bytes(message_.bytes());
    std::swap(trial, message_);
    clear_level();
    const LevelType* type = level_type_named(level.type);
    if (type == nullptr ? set_named_level(level) : level.value && set_surfaces(*type, level)) {
      used_.push_back(level.source);
      set_coefficients(level, coefficients);
      return;
    }
    std::swap(trial, message_);
    if (edition_ == 1 && level.value) throw Error("GRIB 1 cannot express its level; write .grib2");
    if (!level.value) lose("the type of level " + level.type);
  }

  void set_coefficients(const Level& level, const std::vector<double>& coefficients) {
    if (level.type == "sigma" && label_.source) {
      const Quantity& axis = level.source->axis;
      const Array* top = label_.source->find(group_of(axis.name()), formula_terms(axis)["ptop:"]);
      if (top != nullptr && top->numbers != std::vector{0.0}) lose("the top of the sigma levels");
    }
    if (coefficients.empty()) return;
    if (edition_ == 1 && ssize(coefficients) > 255)
      return lose("the coefficients of so many levels in edition 1");
    message_.set_integer("PVPresent", 1);
    message_.set_reals("pv", coefficients);
  }

  /// For the types whose units only ecCodes knows.
  bool set_named_level(const Level& level) {
    if (edition_ == 1 && !edition_1_has_level(message_, level.type)) return false;
    if (!is_ascii_word(level.type) || !message_.try_text("typeOfLevel", level.type)) return false;
    const auto set = [&](const char* key, double value) {
      return is_whole_up_to(value, 65535) && message_.try_integer(key, std::llround(value)) &&
             message_.real(key) == value;
    };
    if (level.bounds)
      return set("topLevel", level.bounds->front()) && set("bottomLevel", level.bounds->back());
    return message_.text("typeOfLevel") == level.type &&
           (level.value.value_or(0) == 0 || set("level", *level.value));
  }

  bool set_surfaces(const LevelType& type, const Level& level) {
    if (level.type.ends_with("Layer") && !level.bounds) return false;
    const bool is_open = level.bounds && std::isnan(level.bounds->back());
    if (edition_ == 2) {
      // Setting either type resets the values of both.
      message_.set_integer("typeOfFirstFixedSurface", type.surface);
      if (level.bounds) {
        message_.set_integer("typeOfSecondFixedSurface", type.surface);
        message_.set_missing("scaleFactorOfSecondFixedSurface");
        message_.set_missing("scaledValueOfSecondFixedSurface");
      }
      const auto set = [&](const std::string& surface, double value) {
        return message_.set_scaled("scaledValue" + surface, "scaleFactor" + surface, value,
                                   type.surface_power);
      };
      return set("OfFirstFixedSurface", level.bounds ? level.bounds->front() : *level.value) &&
             (!level.bounds || is_open || set("OfSecondFixedSurface", level.bounds->back()));
    }
    const auto set = [&](Index code, const char* key, double value, double most) {
      if (!is_whole_up_to(value, most)) return false;
      message_.set_integer("indicatorOfTypeOfLevel", code);
      message_.set_integer(key, std::llround(value));
      return true;
    };
    if (level.bounds) {
      return type.layer_scale > 0 &&
             set(type.code + 1, "topLevel", level.bounds->front() * type.layer_scale, 255) &&
             set(type.code + 1, "bottomLevel",
                 is_open ? kMissingCode : level.bounds->back() * type.layer_scale, 255);
    }
    constexpr Index pascals = 210;
    return set(type.code, "level", *level.value * type.scale, 65535) ||
           (level.type == "isobaricInhPa" && set(pascals, "level", *level.value * 100, 65535));
  }

  void name_the_rest() {
    for (const Coordinate& coordinate : label_.coordinates) {
      const Quantity& axis = coordinate.axis;
      const auto stands_for_it = [&](const Coordinate* used) {
        return used == &coordinate ||
               (used != nullptr && axis.storage().link == Link::index &&
                std::ranges::count(used->axis.storage().along, axis.name()) > 0);
      };
      if (axis.storage().link != Link::companion && axis.name() != "index" &&
          std::ranges::none_of(used_, stands_for_it)) {
        lose("the coordinate " + axis.name());
      }
    }
    if (const std::string others = other_statistics(label_); !others.empty())
      lose("the statistic " + others);
    const auto name_attributes = [&](const Attributes& attributes) {
      for (const auto& [key, value] : attributes) {
        if (!is_said_in_grib(key)) lose("the attribute " + key);
      }
    };
    name_attributes(label_.quantity.attributes());
    if (!label_.source) return;
    for (const auto& [group, attributes] : label_.source->groups) name_attributes(attributes);
    for (const std::string& name : label_.source->others) lose("the variable " + name);
    if (!label_.source->unread.empty())
      notes_.insert(std::string(kLeftOut) + label_.source->unread);
  }

  const Label& label_;
  GribMessage& message_;
  Notes& notes_;
  Index edition_;
  Timing timing_;
  std::vector<const Coordinate*> used_;
};

}  // namespace

Linear write_label(const Label& label, Index members, GribMessage& message, Notes& notes) {
  return LabelWriter(label, message, notes).write(members);
}

bool edition_1_has_level(const GribMessage& message, const std::string& type) {
  thread_local std::map<std::pair<Index, std::string>, bool> known;
  const Index centre = message.integer("centre");
  const auto [entry, is_new] = known.try_emplace({centre, type}, false);
  if (!is_new) return entry->second;
  GribMessage trial = GribMessage::blank(1, centre);
  for (Index code = 0; code <= kMissingCode && !entry->second; ++code) {
    entry->second =
        trial.try_integer("indicatorOfTypeOfLevel", code) && trial.text("typeOfLevel") == type;
  }
  return entry->second;
}

}  // namespace sagitta::io
