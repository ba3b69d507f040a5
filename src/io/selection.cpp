#include "io/selection.hpp"

#include <cmath>

#include "io/labels/level.hpp"
#include "io/labels/timing.hpp"
#include "io/labels/units.hpp"

namespace sagitta::io {
namespace {

/// A field too damaged to have a name might be any.
bool is_nameless(const Label& label) { return label.quantity.name().empty(); }

std::string some_of(std::vector<std::string> words) {
  constexpr Index most = 40;
  if (words.empty()) return "none";
  if (ssize(words) > most) {
    words.erase(words.begin() + most - 1, words.end() - 1);
    words[most - 2] = "...";
  }
  return join(words, ", ");
}

/// Keeps the fields that matches(label, entry) holds for. `show` gives what a field has instead.
template <class Entry, class Matches, class Show>
void narrow(const std::vector<Label>& labels, std::vector<Index>& fields, const std::string& what,
            const std::vector<Entry>& entries, const Matches& matches, const Show& show) {
  if (entries.empty()) return;
  std::vector<bool> met(entries.size());
  std::vector<Index> kept;
  for (const Index field : fields) {
    bool keeps = is_nameless(labels[field]);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (matches(labels[field], entries[k])) met[k] = keeps = true;
    }
    if (keeps) kept.push_back(field);
  }
  const auto unmet = std::ranges::find(met, false);
  if (unmet == met.end()) return fields.swap(kept);

  std::set<std::string> seen{""};
  std::vector<std::string> present;
  for (const Index field : fields) {
    if (const std::string text = show(labels[field]); seen.insert(text).second)
      present.push_back(text);
  }
  const Entry& entry = entries[unmet - met.begin()];
  std::string typed;
  if constexpr (std::is_same_v<Entry, Interval>) {
    typed = entry.typed;
  } else {
    typed = entry;
  }
  throw Error("no field has the " + what + " " + typed + "; they have " + some_of(present));
}

/// Allows for the seven digits that info shows.
bool holds(const Interval& interval, std::optional<double> value) {
  return value && interval.least - 6e-7 * std::abs(interval.least) <= *value &&
         *value <= interval.most + 6e-7 * std::abs(interval.most);
}

std::string units_of(const Level& level) {
  const LevelType* type = level_type_named(level.type);
  if (type != nullptr && std::string_view(type->units) != "1") return type->units;
  return level.source != nullptr ? level.source->axis.attribute("units") : "";
}

bool has_level(const Label& label, const Interval& interval) {
  const Level level = level_of(label);
  if (!level.value || interval.units.empty()) return holds(interval, level.value);
  const std::optional<Linear> to_typed = conversion(units_of(level), interval.units);
  return to_typed && holds(interval, (*to_typed)(*level.value));
}

std::string level_text(const Label& label) {
  const Level level = level_of(label);
  const std::string units = units_of(level);
  if (!level.value) return "";
  return to_text(*level.value) + (units.empty() || units == "1" ? "" : " " + units);
}

/// A field of a NetCDF file without a level is taken to be on the surface.
std::string level_type_text(const Label& label) {
  const Level level = level_of(label);
  if (!level.type.empty()) return level.type;
  return level.source != nullptr ? level.source->axis.name() : "surface";
}

bool has_level_type(const Label& label, const std::string& typed) {
  static const std::map<std::string, std::string> aliases{{"pressure", "isobaricinhpa"},
                                                          {"isobaric", "isobaricinhpa"},
                                                          {"pl", "isobaricinhpa"},
                                                          {"model", "hybrid"},
                                                          {"ml", "hybrid"},
                                                          {"sfc", "surface"},
                                                          {"altitude", "heightabovesea"},
                                                          {"height", "heightaboveground"},
                                                          {"isentropic", "theta"},
                                                          {"pt", "theta"},
                                                          {"pv", "potentialvorticity"}};
  const std::string name = lowercase(typed);
  const std::string type = lowercase(level_type_text(label));
  return type == name || (aliases.contains(name) && type == aliases.at(name)) ||
         name == lowercase(label.quantity.attribute(kLevelType));
}

std::optional<double> step_hours(const Label& label) {
  const Timing timing = timing_of(label);
  if (!timing.valid) return {};
  return timing.step().value_or(0) / 3600;
}

std::optional<double> member_number(const Label& label) {
  const Coordinate* member = member_of(label);
  return member != nullptr ? std::optional(member->value) : std::nullopt;
}

std::vector<Index> pick_numbers(const std::vector<Index>& fields,
                                const std::vector<Interval>& numbers) {
  std::vector<Index> picked;
  for (const Interval& range : numbers) {
    if (range.least < 1 || range.most > ssize(fields)) {
      throw Error("there is no field " + to_text(range.most) + " among its " +
                  counted(ssize(fields), "field"));
    }
    picked.insert(picked.end(), fields.begin() + std::llround(range.least) - 1,
                  fields.begin() + std::llround(range.most));
  }
  return picked;
}

}  // namespace

int likeness(const std::string& typed, const std::string& name) {
  if (typed == name || typed == '/' + name) return 4;
  if (lowercase(typed) == lowercase(name)) return 3;
  if (typed == base_name(name)) return 2;
  return lowercase(typed) == lowercase(base_name(name)) ? 1 : 0;
}

std::vector<Index> select_names(const std::vector<Label>& labels,
                                const std::vector<std::string>& names,
                                const std::vector<std::string>& known) {
  std::set<std::string> chosen;
  for (const std::string& typed : names) {
    int best = 0;
    for (const std::string& name : known) best = std::max(best, likeness(typed, name));
    if (best == 0)
      throw Error("no field is named '" + typed + "'; the file has " + join(known, ", "));
    for (const std::string& name : known) {
      if (likeness(typed, name) == best) chosen.insert(name);
    }
  }
  std::vector<Index> fields = indices({0, ssize(labels)});
  std::erase_if(fields, [&](Index field) {
    const Label& label = labels[field];
    return !names.empty() && !is_nameless(label) && !chosen.contains(label.quantity.name());
  });
  return fields;
}

std::vector<Index> select(const std::vector<Label>& labels, std::vector<Index> fields,
                          const Selection& selection) {
  const auto by_time = [&](const char* what, const std::vector<Interval>& intervals, bool base) {
    const auto when = [&](const Label& label) {
      const Timing timing = timing_of(label);
      const std::optional<Instant> instant = base && timing.base ? timing.base : timing.valid;
      return instant ? std::optional(instant->date_time()) : std::nullopt;
    };
    narrow(
        labels, fields, what, intervals,
        [&](const Label& label, const Interval& interval) {
          const std::optional<DateTime> time = when(label);
          return time && interval.least <= time->digits() && time->digits() <= interval.most;
        },
        [&](const Label& label) { return when(label) ? when(label)->text() : ""; });
  };
  const auto by_number = [&](const char* what, const std::vector<Interval>& intervals,
                             std::optional<double> (*number)(const Label&)) {
    narrow(
        labels, fields, what, intervals,
        [&](const Label& label, const Interval& interval) {
          return holds(interval, number(label));
        },
        [&](const Label& label) { return number(label) ? to_text(*number(label)) : ""; });
  };
  narrow(labels, fields, "type of level", selection.level_types, has_level_type, level_type_text);
  narrow(labels, fields, "level", selection.levels, has_level, level_text);
  by_time("base time", selection.base_times, true);
  by_time("time", selection.times, false);
  by_number("step", selection.steps, step_hours);
  by_number("member", selection.members, member_number);
  return selection.numbers.empty() ? fields : pick_numbers(fields, selection.numbers);
}

}  // namespace sagitta::io
