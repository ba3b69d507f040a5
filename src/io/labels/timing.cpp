#include "io/labels/timing.hpp"

#include <utility>

#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

constexpr std::array<Statistic, 6> kStatistics{{{"mean", "avg", 0},
                                                {"sum", "accum", 1},
                                                {"maximum", "max", 2},
                                                {"minimum", "min", 3},
                                                {"root_mean_square", "rms", 5},
                                                {"standard_deviation", "sd", 6}}};

enum class TimeRole { none, base, step, valid, time };

/// A `time` does not say whether it is the base time or the time of validity.
TimeRole time_role(const Quantity& axis) {
  const Storage& storage = axis.storage();
  if (storage.link == Link::companion || !storage.inner.empty() || storage.type <= Type::string)
    return TimeRole::none;
  const std::string standard = axis.standard_name();
  const std::string name = lowercase(base_name(axis.name()));
  const auto is = [&](const char* standard_name, std::initializer_list<std::string_view> starts) {
    if (!standard.empty()) return standard == standard_name;
    return std::ranges::any_of(starts, [&](auto start) { return name.starts_with(start); });
  };
  if (is("forecast_period", {"step", "lead", "forecast_time", "forecast_period", "forecast_hour",
                             "prediction_timedelta"}) &&
      conversion(axis.attribute("units"), "s")) {
    return TimeRole::step;
  }
  if (!Instant::of(axis, 0) && !Instant::of(axis, 20000101)) return TimeRole::none;
  if (is("forecast_reference_time", {"ref", "forecast_reference", "init", "base"}))
    return TimeRole::base;
  return is("time", {"valid"}) ? TimeRole::valid : TimeRole::time;
}

/// The method that cell_methods gives for the time, as in "area: time: mean (interval: 1 hr)".
std::string method_in_time(const std::string& cell_methods, const std::string& axis) {
  std::vector<std::string> methods;
  bool about_time = false;
  for (const std::string& word : words_of(cell_methods)) {
    if (word.ends_with(':')) {
      about_time |= word == "time:" || word == axis + ':';
    } else if (std::exchange(about_time, false) && word != "point") {
      methods.push_back(word);
    }
  }
  return join(methods, " and ");
}

std::string statistic_of(const Quantity& quantity, const Coordinate* time) {
  const std::string method = method_in_time(quantity.attribute("cell_methods"),
                                            time != nullptr ? base_name(time->axis.name()) : "");
  for (const Statistic& statistic : kStatistics) {
    if (method == statistic.method) return statistic.step_type;
  }
  const std::string& step_type = quantity.attribute("GRIB_stepType");
  return !method.empty() || step_type == "instant" ? method : step_type;
}

}  // namespace

std::optional<double> Timing::step() const {
  if (!base || !valid) return {};
  return static_cast<double>(valid->seconds - base->seconds);
}

bool Timing::uses(const Coordinate& coordinate) const {
  return std::ranges::count(sources, &coordinate) > 0;
}

Timing timing_of(const Label& label) {
  std::map<TimeRole, const Coordinate*> first;
  for (const Coordinate& coordinate : label.coordinates) {
    const Quantity& axis = coordinate.axis;
    first.emplace(remembered(axis, [&] { return time_role(axis); }), &coordinate);
  }
  const Coordinate* base = first[TimeRole::base];
  const Coordinate* step = first[TimeRole::step];
  const Coordinate* valid = first[TimeRole::valid];
  // Beside a time of validity, or a dimension of steps, a mere time is the start of the forecast.
  const bool starts = step != nullptr && (valid != nullptr || step->axis.is_dimension());
  if (const Coordinate*& unsure = starts && base == nullptr ? base : valid; unsure == nullptr)
    unsure = first[TimeRole::time];

  Timing timing;
  timing.statistic = statistic_of(label.quantity, valid);
  const auto read = [&](const Coordinate* coordinate) -> std::optional<Instant> {
    if (coordinate == nullptr) return {};
    const std::optional<Instant> instant = Instant::of(coordinate->axis, coordinate->value);
    if (instant) timing.sources.push_back(coordinate);
    return instant;
  };
  const auto set_span = [&](const Coordinate& coordinate, const auto& instant_at) {
    const auto bounds = label.bounds_of(coordinate);
    if (!bounds) return;
    const std::optional<Instant> begin = instant_at(std::ranges::min(*bounds));
    const std::optional<Instant> end = instant_at(std::ranges::max(*bounds));
    if (begin && end) timing.span = {*begin, *end};
  };
  timing.base = read(base);
  timing.valid = read(valid);
  if (timing.valid) set_span(*valid, [&](double x) { return Instant::of(valid->axis, x); });
  // The two may differ in their calendars, most often by leaving one out.
  if (timing.base && timing.valid)
    timing.base = Instant::of(timing.base->date_time(), timing.valid->calendar);

  if (step != nullptr && (timing.base || timing.valid)) {
    const Linear seconds = *conversion(step->axis.attribute("units"), "s");
    timing.sources.push_back(step);
    if (!timing.base) timing.base = timing.valid->after(-seconds(step->value));
    if (!timing.valid) timing.valid = timing.base->after(seconds(step->value));
    if (timing.base) set_span(*step, [&](double x) { return timing.base->after(seconds(x)); });
  }
  if (!timing.valid && valid == nullptr) timing.valid = timing.base;
  return timing;
}

std::string other_statistics(const Label& label) {
  std::vector<std::string> found;
  std::string axis;
  for (const std::string& word : words_of(label.quantity.attribute("cell_methods"))) {
    if (word.ends_with(':')) {
      const std::string name = word.substr(0, word.size() - 1);
      const Coordinate* own = label.find(name);
      const bool is_usual = name.starts_with('(') ||
                            is_among(name, {"time", "area", "lat", "lon", "latitude", "longitude",
                                            "interval", "comment"}) ||
                            (own != nullptr && time_role(own->axis) != TimeRole::none);
      if (!is_usual) axis = word;
    } else if (!axis.empty()) {
      if (word != "point") found.push_back(join({axis, word}, " "));
      axis.clear();
    }
  }
  return join(found, " ");
}

bool forecasts_overlap(const std::vector<Label>& labels) {
  std::map<std::pair<std::string, Index>, double> steps;
  return std::ranges::any_of(labels, [&](const Label& label) {
    const Timing timing = timing_of(label);
    const std::optional<double> step = timing.step();
    return step &&
           steps.try_emplace({label.quantity.name(), timing.valid->seconds}, *step).first->second !=
               *step;
  });
}

const Statistic* statistic_named(const std::string& step_type) {
  const auto found = std::ranges::find(kStatistics, step_type, &Statistic::step_type);
  return found == kStatistics.end() ? nullptr : &*found;
}

}  // namespace sagitta::io
