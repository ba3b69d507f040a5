#include "cli/pairing.hpp"

#include <array>
#include <deque>
#include <optional>

namespace sagitta::cli {
namespace {

struct Component {
  const char* name;
  const char* standard_name;
  const char* long_name;
  const char* units;
};

using Pair = std::array<Component, 2>;

constexpr Pair kWind{{{"u", "eastward_wind", "U component of wind", "m s-1"},
                      {"v", "northward_wind", "V component of wind", "m s-1"}}};
constexpr Pair kSources{{{"vo", "atmosphere_relative_vorticity", "Vorticity (relative)", "s-1"},
                         {"d", "divergence_of_wind", "Divergence", "s-1"}}};

/// Which of a pair a field is, and the rest of its name, which its partner shares.
struct Match {
  int side;
  std::string family;
};

std::optional<Match> match(const io::Label& label, const Pair& pair) {
  const std::string name = io::lowercase(label.quantity.name);
  // As in 10u, u10, u_2, uwnd and CDO's svo.
  const std::size_t begin = std::min(name.find_first_not_of("0123456789"), name.size());
  const std::size_t end = std::max(name.find_last_not_of("0123456789_") + 1, begin);
  const std::string stem = name.substr(begin, end - begin);
  for (int side = 0; side < 2; ++side) {
    const std::string core = pair[side].name;
    const bool named =
        &pair == &kWind ? stem.starts_with(core) &&
                              std::ranges::count(std::array<std::string, 7>{"", "a", "as", "wnd",
                                                                            "wind", "_wind", "grd"},
                                                 stem.substr(1)) > 0
                        : stem == core || stem == 's' + core;
    if (named) return Match{side, name.substr(0, begin) + ' ' + name.substr(end)};
    if (label.quantity.attribute("standard_name") == pair[side].standard_name)
      return Match{side, " "};
  }
  return {};
}

void relabel(io::Label& label, const Component& component) {
  label.quantity.name = component.name;
  auto& attributes = label.quantity.attributes;
  attributes["standard_name"] = component.standard_name;
  attributes["long_name"] = component.long_name;
  attributes["units"] = component.units;
  attributes["GRIB_shortName"] = component.name;
}

}  // namespace

bool is_wind(const io::Label& label) { return match(label, kWind).has_value(); }

std::vector<Role> pair_winds(std::vector<io::Label>& labels, bool spectral) {
  const Pair& from = spectral ? kSources : kWind;
  const bool unnamed = std::ranges::all_of(
      labels, [](const io::Label& label) { return label.quantity.name == "field"; });
  std::vector<Role> roles(labels.size());
  // The fields of each side that wait for a partner at the same time and level.
  std::map<std::pair<std::string, std::vector<double>>, std::array<std::deque<Index>, 2>> waiting;
  for (Index field = 0; field < ssize(labels); ++field) {
    const io::Label& label = labels[field];
    const std::optional<Match> found =
        unnamed ? Match{static_cast<int>(field % 2), ""} : match(label, from);
    if (spectral && is_wind(label)) roles[field].kind = Role::Kind::cosine_weighted;
    if (!found) continue;
    std::vector<double> place;
    for (Index k = 0; k < ssize(label.coordinates) && !unnamed; ++k)
      place.push_back(label.coordinates[k].value);
    auto& queues = waiting[{found->family + label.quantity.attribute("GRIB_typeOfLevel"), place}];
    queues[found->side].push_back(field);
    if (queues[1 - found->side].empty()) continue;
    roles[queues[0].front()] = {Role::Kind::first, queues[1].front()};
    roles[queues[1].front()] = {Role::Kind::second, queues[0].front()};
    for (auto& queue : queues) queue.pop_front();
  }
  for (const auto& [key, queues] : waiting) {
    for (int side = 0; side < 2; ++side) {
      if (queues[side].empty()) continue;
      throw Error("--wind finds no " + std::string(from[1 - side].name) + " for " +
                  labels[queues[side].front()].text() +
                  (unnamed ? "; unnamed fields must come in pairs"
                           : "; add it, or leave this one out with --select"));
    }
  }
  if (std::ranges::all_of(roles, [](Role role) { return role.kind == Role::Kind::scalar; })) {
    throw Error(std::string("--wind finds no ") + from[0].name + " and " + from[1].name +
                " among the fields");
  }
  for (Index field = 0; field < ssize(labels); ++field) {
    if (roles[field].kind < Role::Kind::first) continue;
    relabel(labels[field],
            (spectral ? kWind : kSources)[roles[field].kind == Role::Kind::first ? 0 : 1]);
  }
  // The results of unnamed pairs share their places.
  for (Index field = 0; field < ssize(labels) && unnamed; ++field)
    labels[field].coordinates = labels[field - field % 2].coordinates;
  return roles;
}

}  // namespace sagitta::cli
