#include "cli/files/wind_pairs.hpp"

#include <deque>

#include "cli/files/wind_components.hpp"
#include "io/labels/level.hpp"
#include "io/labels/timing.hpp"
#include "io/labels/units.hpp"
#include "io/selection.hpp"

namespace sagitta::cli {
namespace {

using WindComponents = std::map<Index, WindComponent>;

/// With --wind-names, their units tell u and v from vorticity and divergence, and else their space.
void add_named(const io::Contents& contents, const std::vector<std::string>& names,
               WindComponents& components) {
  std::set<std::string> known;
  for (const io::Label& label : contents.labels) known.insert(label.quantity.name());
  for (Index k = 0; k < ssize(names); ++k) {
    for (const Index field :
         select_names(contents.labels, {names[k]}, {known.begin(), known.end()})) {
      const std::string& units = contents.labels[field].quantity.attribute("units");
      const bool is_derivative = io::has_dimension(units) ? io::conversion(units, "s-1").has_value()
                                                          : !contents.space(field).is_sampled();
      components[field] = {is_derivative, static_cast<int>(k % 2), '#' + std::to_string(k / 2)};
    }
  }
}

WindComponents components_in(const io::Contents& contents, const std::vector<std::string>& names) {
  const bool unnamed = std::ranges::all_of(contents.labels, &io::Label::is_unnamed);
  WindComponents components;
  for (Index field = 0; field < contents.fields(); ++field) {
    if (unnamed) {
      components[field] = {!contents.space(field).is_sampled(), static_cast<int>(field % 2)};
    } else if (const auto component = component_of(contents.labels[field].quantity)) {
      components[field] = *component;
    }
  }
  add_named(contents, names, components);
  return components;
}

/// Moves components with equal keys into pairs, in their order.
template <class Key>
void take_pairs(const io::Contents& contents, WindComponents& components, const Key& key,
                std::vector<WindPair>& pairs) {
  std::map<std::pair<decltype(key(0)), std::string>, std::array<std::deque<Index>, 2>> waiting;
  for (const auto& [field, component] : WindComponents(components)) {
    const io::Label& label = contents.labels[field];
    const std::string kind =
        io::group_of(label.quantity.name()) + (component.is_derivative ? 'd' : 'u');
    const auto entry = waiting.try_emplace({key(field), kind + place_key(label)}).first;
    auto& [firsts, seconds] = entry->second;
    entry->second[component.side].push_back(field);
    if (firsts.empty() || seconds.empty()) continue;
    WindPair& pair =
        pairs.emplace_back(WindPair{{firsts.front(), seconds.front()}, component.is_derivative});
    for (const Index half : pair.fields)
      pair.is_certain &= components.extract(half).mapped().is_certain;
    firsts.pop_front();
    seconds.pop_front();
    if (firsts.empty() && seconds.empty()) waiting.erase(entry);
  }
}

}  // namespace

std::string place_key(const io::Label& label) {
  if (label.is_unnamed()) return "";
  const io::Timing timing = timing_of(label);
  const io::Level level = level_of(label);
  const io::Coordinate* member = member_of(label);
  std::string key = io::join(
      {timing.statistic, other_statistics(label), level.type == "surface" ? "" : level.type}, ",");
  const auto add_time = [&](const std::optional<io::Instant>& time) {
    key += ',' + (time ? std::to_string(time->date_time().digits()) : "");
  };
  add_time(timing.base ? timing.base : timing.valid);
  add_time(timing.valid);
  if (timing.span && !timing.statistic.empty()) std::ranges::for_each(*timing.span, add_time);
  if (level.value) key += ",z" + io::to_text(*level.value);
  if (level.bounds)
    key += ',' + io::to_text(level.bounds->front()) + ',' + io::to_text(level.bounds->back());
  if (member != nullptr) key += ",e" + member->text();
  for (const io::Coordinate& other : label.coordinates) {
    if (other.axis.is_dimension() && !timing.uses(other) && &other != level.source &&
        &other != member)
      key += ',' + io::exact_text(other.value);
  }
  return key;
}

std::vector<WindPair> pair_winds(const io::Contents& contents,
                                 const std::vector<std::string>& names) {
  WindComponents components = components_in(contents, names);
  std::vector<WindPair> pairs;
  const auto centre = [&](Index field) {
    return contents.labels[field].quantity.attribute("GRIB_centre");
  };
  const bool by_centre =
      std::ranges::none_of(components, [&](const auto& one) { return centre(one.first).empty(); });
  const auto family = [&](Index field) {
    return components.at(field).family + (by_centre ? centre(field) : "");
  };
  take_pairs(
      contents, components,
      [&](Index field) { return std::pair(contents.labels[field].space, family(field)); }, pairs);
  // Staggered components lie on two grids.
  take_pairs(
      contents, components,
      [&](Index field) { return std::pair(contents.space(field).kind(), family(field)); }, pairs);
  for (const auto& [field, component] : components) {
    if (!component.is_certain || (!names.empty() && !component.family.starts_with('#'))) continue;
    pairs.emplace_back(WindPair{.is_derivative = component.is_derivative}).fields[component.side] =
        field;
  }
  std::ranges::sort(pairs, {}, &WindPair::lead);
  return pairs;
}

std::vector<WindPair> pair_spins(const io::Contents& contents,
                                 const std::vector<std::string>& names) {
  WindComponents components;
  for (Index field = 0; field < contents.fields() && names.empty(); ++field) {
    // In capitals only, as q and u are the humidity and the wind.
    const std::string name = io::base_name(contents.labels[field].quantity.name());
    const std::string_view letters = contents.space(field).is_sampled() ? "QU" : "EB";
    if (contents.labels[field].is_unnamed()) {
      components[field] = {false, static_cast<int>(field % 2)};
    } else if (name.find_first_of(letters) == 0 && (name.size() == 1 || name[1] == '_')) {
      components[field] = {false, name[0] == letters[1], name.substr(1)};
    }
  }
  add_named(contents, names, components);
  std::vector<WindPair> pairs;
  take_pairs(
      contents, components,
      [&](Index field) {
        return std::pair(contents.labels[field].space, components.at(field).family);
      },
      pairs);
  if (!components.empty()) {
    throw Error("--spin takes pairs of fields, and " +
                contents.labels[components.begin()->first].text() + " has no partner");
  }
  if (!pairs.empty()) return pairs;
  throw Error(
      "--spin finds no pair among the fields: no coefficients E and B, and no values Q "
      "and U; --spin-names A,B names one");
}

std::string names_of(const io::Contents& contents, const WindPair& pair) {
  std::vector<std::string> names;
  for (const Index field : pair.fields) {
    if (field >= 0) names.push_back(contents.labels[field].quantity.name());
  }
  return io::join(names, " and ");
}

void refuse_half(const io::Contents& contents, const WindPair& half) {
  const io::Label& label = contents.labels[half.lead()];
  const std::array names{"u", "v", "vo", "d"};
  const std::string start = std::string("the wind has no ") +
                            names[(half.is_derivative ? 2 : 0) + (half.fields[0] < 0 ? 0 : 1)] +
                            " for " + label.text();
  if (label.is_unnamed()) throw Error(start + "; unnamed fields must come in pairs");
  throw Error(
      start +
      "; give its file as a further input, name the pair with --wind-names, or leave this one "
      "out with --select" +
      (half.is_derivative
           ? "; derive gives what it determines alone, such as urot,vrot or udiv,vdiv"
           : ""));
}

}  // namespace sagitta::cli
