#pragma once

#include "io/labels/level.hpp"

namespace sagitta::io {

/// A model level as GRIB has it: the layer between the half levels number - 1 and number, counted
/// from the top, on which the pressure is a + b ps.
struct HybridLevel {
  double number = 0;
  /// a in Pa of all half levels, and then b. Empty if the file does not give them.
  std::vector<double> coefficients;
};

/// The variables that CDO and CESM read with hybrid levels, even if no formula names them.
inline constexpr std::array kHybridArrays{"hyai", "hybi", "hyam", "hybm", "P0"};

/// The variables that an axis's formula_terms name, such as "a: hyam b: hybm p0: P0 ps: PS".
std::map<std::string, std::string> formula_terms(const Quantity& axis);

/// From the forms of GRIB, CDO, CESM and CMIP. Empty if the level's number cannot be known.
std::optional<HybridLevel> hybrid_level_of(const Label& label, const Level& level);

}  // namespace sagitta::io
