#include "cli/files/wind_pairs.hpp"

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
constexpr Pair kVorticityAndDivergence{
    {{"vo", "atmosphere_relative_vorticity", "Vorticity (relative)", "s-1"},
     {"d", "divergence_of_wind", "Divergence", "s-1"}}};

/// `side` is 0 for u or vorticity, and 1 for v or divergence. `family` is the rest of the name,
/// such as the 10 of 10u, which the partner must share.
struct Match {
  int side;
  std::string family;
};

std::optional<Match> match(const io::Label& label, const Pair& pair) {
  const std::string name = io::lowercase(label.quantity.name());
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

const Pair& pair_in(const io::Space& space) { return space.grid ? kWind : kVorticityAndDivergence; }

bool is_unnamed(const io::Label& label) { return label.quantity.name() == "field"; }

}  // namespace

bool is_wind(const io::Label& label) { return match(label, kWind).has_value(); }

std::vector<WindRole> pair_winds(const io::Contents& contents) {
  const std::vector<io::Label>& labels = contents.labels;
  const bool unnamed = std::ranges::all_of(labels, is_unnamed);
  std::vector<WindRole> roles(labels.size());
  // The fields of each side that wait for a partner in the same space, time and level.
  std::map<std::pair<std::string, std::vector<double>>, std::array<std::deque<Index>, 2>> waiting;
  for (Index field = 0; field < ssize(labels); ++field) {
    const io::Label& label = labels[field];
    const io::Space& space = contents.space(field);
    const std::optional<Match> found =
        unnamed ? Match{static_cast<int>(field % 2), ""} : match(label, pair_in(space));
    if (!space.grid && is_wind(label)) roles[field].kind = WindRole::Kind::cosine_weighted;
    if (!found) continue;
    std::vector place{static_cast<double>(label.space)};
    for (Index k = 0; k < ssize(label.coordinates) && !unnamed; ++k)
      place.push_back(label.coordinates[k].value);
    auto& queues = waiting[{found->family + label.quantity.attribute("GRIB_typeOfLevel"), place}];
    queues[found->side].push_back(field);
    if (queues[1 - found->side].empty()) continue;
    roles[queues[0].front()] = {WindRole::Kind::first, queues[1].front()};
    roles[queues[1].front()] = {WindRole::Kind::second, queues[0].front()};
    for (auto& queue : queues) queue.pop_front();
  }
  for (const auto& [key, queues] : waiting) {
    for (int side = 0; side < 2; ++side) {
      if (queues[side].empty()) continue;
      const Index field = queues[side].front();
      throw Error("--wind finds no " + std::string(pair_in(contents.space(field))[1 - side].name) +
                  " for " + labels[field].text() +
                  (unnamed ? "; unnamed fields must come in pairs"
                           : "; add it, as cat does for GRIB and cdo merge for NetCDF, or leave "
                             "this one out with --select"));
    }
  }
  if (std::ranges::all_of(roles,
                          [](WindRole role) { return role.kind == WindRole::Kind::scalar; })) {
    const Pair& pair = pair_in(contents.space());
    throw Error(std::string("--wind finds no ") + pair[0].name + " and " + pair[1].name +
                " among the fields");
  }
  return roles;
}

io::Label label_after(const io::Contents& contents, Index field, WindRole role) {
  io::Label label = contents.labels[field];
  // In a .npy file the two have different indices. Both results take the first, so that they pair
  // again when they are read back.
  if (is_unnamed(label))
    label.coordinates = contents.labels[std::min(field, role.partner)].coordinates;
  const Component& result =
      (contents.space(field).grid ? kVorticityAndDivergence
                                  : kWind)[role.kind == WindRole::Kind::first ? 0 : 1];
  label.quantity = io::Quantity(result.name, label.quantity.attributes())
                       .with({{"standard_name", result.standard_name},
                              {"long_name", result.long_name},
                              {"units", result.units},
                              {"GRIB_shortName", result.name}});
  return label;
}

}  // namespace sagitta::cli
