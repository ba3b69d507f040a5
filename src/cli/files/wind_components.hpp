#pragma once

#include "io/labels/label.hpp"

namespace sagitta::cli {

/// What makes a field one half of a wind.
struct WindComponent {
  /// A vorticity or a divergence, and not u or v.
  bool is_derivative = false;
  /// 0 for u or the vorticity, and 1 for v or the divergence.
  int side = 0;
  /// The rest of its name, such as the 10 of 10u, which its partner shares.
  std::string family = {};
  /// Otherwise it is a component only if it has a partner.
  bool is_certain = true;
};

/// By its standard name, or without one by its name, long name and units.
std::optional<WindComponent> component_of(const io::Quantity& quantity);

/// Whether it is certainly a u or a v.
bool is_wind(const io::Quantity& quantity);

}  // namespace sagitta::cli
