#pragma once

#include "io/labels/label.hpp"

namespace sagitta::io {

/// The attribute with a field's type of level, as ecCodes names it.
inline constexpr const char* kLevelType = "GRIB_typeOfLevel";

/// A type of level that has a value, in CF and in both editions of GRIB.
struct LevelType {
  const char* name;  ///< ecCodes's. That of a layer has "Layer" after it.
  const char* standard_name;
  const char* units;
  const char* positive;
  /// In edition 2: its code, and the power of 10 that it has for one of our units.
  Index surface;
  Index surface_power;
  /// In edition 1: its code, which the layer's follows, and its number for one of our units.
  Index code;
  double scale;
  double layer_scale;  ///< 0 if the layer has no such scale
};

/// Of a level or a layer. Null for any other type.
const LevelType* level_type_named(const std::string& name);
/// The name of the layer between two such levels.
std::string layer_name(const LevelType& type);

/// Where in the vertical a field is, as far as its label says.
struct Level {
  /// As ecCodes names it, or empty. All pressure levels are "isobaricInhPa".
  std::string type;
  /// In the units of its LevelType, if it has one. The ground and its like have no value.
  std::optional<double> value = {};
  /// Of a layer: the first surface, and the second.
  std::optional<std::array<double, 2>> bounds = {};
  const Coordinate* source = nullptr;
};

Level level_of(const Label& label);

/// The coordinate that numbers an ensemble's members, or null.
const Coordinate* member_of(const Label& label);

}  // namespace sagitta::io
