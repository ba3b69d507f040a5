#include "io/labels/level.hpp"

#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::io {
namespace {

constexpr std::array<LevelType, 10> kLevelTypes{{
    {"isobaricInhPa", "air_pressure", "hPa", "down", 100, 2, 100, 1, 0.1},
    {"heightAboveSea", "altitude", "m", "up", 102, 0, 103, 1, 0.01},
    {"heightAboveGround", "height", "m", "up", 103, 0, 105, 1, 0.01},
    {"sigma", "atmosphere_sigma_coordinate", "1", "down", 104, 0, 107, 10000, 100},
    {"hybrid", "model_level_number", "1", "down", 105, 0, 109, 1, 1},
    {"depthBelowLand", "depth", "m", "down", 106, 0, 111, 100, 100},
    {"theta", "air_potential_temperature", "K", "up", 107, 0, 113, 1, 0},
    {"pressureFromGround", "", "Pa", "up", 108, 0, 115, 0.01, 0.01},
    {"potentialVorticity", "ertel_potential_vorticity", "1e-9 K m2 kg-1 s-1", "up", 109, -9, 117, 1,
     0},
    {"depthBelowSea", "depth", "m", "down", 160, 0, 160, 1, 0},
}};

/// By its units, and its long name where those leave a choice. Null if they do not tell.
const char* described_level_type(const Quantity& axis) {
  const std::string& units = axis.attribute("units");
  const std::string text = lowercase(axis.attribute("long_name"));
  if (conversion(units, "hPa")) return "isobaricInhPa";
  if (conversion(units, "PVU")) return "potentialVorticity";
  if (units == "sigma_level") return "sigma";
  if (conversion(units, "K") && mentions(text, {"isentropic", "potential temp", "theta"}))
    return "theta";
  if (!conversion(units, "m")) return nullptr;
  if (mentions(text, {"above ground", "above the surface"})) return "heightAboveGround";
  return mentions(text, {"altitude", "above sea", "above mean sea"}) ? "heightAboveSea" : nullptr;
}

/// The type of level that an axis says it is. Empty if it is vertical but of no known type.
std::optional<std::string> stated_level_type(const Quantity& axis) {
  if (axis.storage().link == Link::companion || axis.storage().type <= Type::string) return {};
  const std::string standard = axis.standard_name();
  const std::string name = base_name(axis.name());
  // Our own axes and cfgrib's are named after their type.
  const std::string stem = name.substr(0, name.find('_'));
  const bool is_number = !has_dimension(axis.attribute("units"));
  if (mentions(standard, {"hybrid_sigma"}) || axis.attributes().contains("GRIB_pv") ||
      lowercase(axis.attribute("long_name")).starts_with("hybrid level")) {
    return "hybrid";
  }
  if (const LevelType* type = level_type_named(stem);
      type != nullptr &&
      (stem.size() > 6 || (standard.empty() && is_number == (stem != "theta")))) {
    return stem == "isobaricInPa" ? type->name : stem;
  }
  for (const LevelType& type : kLevelTypes) {
    if (standard == type.standard_name && !standard.empty() && standard != "depth")
      return type.name;
  }
  if (is_among(standard, {"height_above_mean_sea_level"})) return "heightAboveSea";
  if (standard.empty() && !axis.attributes().contains("formula_terms")) {
    if (const char* type = described_level_type(axis)) return type;
  }
  if (lowercase(axis.attribute("axis")) == "z" || axis.attributes().contains("positive") ||
      is_among(standard, {"depth"}) ||
      is_among(lowercase(stem),
               {"lev", "level", "levels", "plev", "ilev", "z", "height", "depth"})) {
    return "";
  }
  return {};
}

}  // namespace

std::string layer_name(const LevelType& type) {
  return (&type == kLevelTypes.data() ? "isobaric" : type.name) + std::string("Layer");
}

const LevelType* level_type_named(const std::string& name) {
  if (name == "isobaricInPa") return kLevelTypes.data();
  for (const LevelType& type : kLevelTypes) {
    if (name == type.name || name == layer_name(type)) return &type;
  }
  return nullptr;
}

Level level_of(const Label& label) {
  const std::string& from_grib = label.quantity.attribute(kLevelType);
  Level level;
  for (const Coordinate& coordinate : label.coordinates) {
    const Quantity& axis = coordinate.axis;
    std::optional<std::string> type = remembered(axis, [&] { return stated_level_type(axis); });
    if (type.value_or("").empty() && !from_grib.empty() && axis.storage().link != Link::companion &&
        base_name(axis.name()).starts_with(from_grib)) {
      type = from_grib;
    }
    if (!type || coordinate.row || (level.source != nullptr && type->empty())) continue;
    level = {*type, coordinate.decimal(), {}, &coordinate};
    if (!type->empty()) break;
  }
  if (level.source == nullptr) return {from_grib};

  if (level.type.ends_with("Layer")) level.bounds = label.bounds_of(*level.source);
  const LevelType* type = level_type_named(level.type);
  if (type == nullptr || std::string_view(type->units) == "1") return level;
  // Dividing keeps 150 Pa at exactly 1.5 hPa.
  const auto inverse = conversion(type->units, level.source->axis.attribute("units"));
  if (!inverse) return {"", level.value, {}, level.source};
  const auto convert = [&](double& x) { x = (x - inverse->offset) / inverse->scale; };
  convert(*level.value);
  if (level.bounds) std::ranges::for_each(*level.bounds, convert);
  return level;
}

const Coordinate* member_of(const Label& label) {
  for (const Coordinate& coordinate : label.coordinates) {
    const Quantity& axis = coordinate.axis;
    const bool is_member = remembered(axis, [&] {
      if (axis.storage().link == Link::companion) return false;
      if (!axis.standard_name().empty()) return axis.standard_name() == "realization";
      return axis.attribute("axis") == "E" ||
             is_among(lowercase(base_name(axis.name())),
                      {"member", "number", "ens", "ensemble", "ensemble_member", "realization"});
    });
    if (is_member && !coordinate.row) return &coordinate;
  }
  return nullptr;
}

}  // namespace sagitta::io
