#pragma once

#include <optional>
#include <string>

namespace sagitta::io {

/// x -> scale x + offset.
struct Linear {
  double scale = 1;
  double offset = 0;

  double operator()(double x) const { return scale * x + offset; }
  bool operator==(const Linear&) const = default;
};

/// From some units to others, as UDUNITS-2 knows them and as weather files spell them. Empty if
/// either is unknown, or if they measure different things.
std::optional<Linear> conversion(const std::string& from, const std::string& to);

/// Whether the units are known, and are no mere number.
bool has_dimension(const std::string& units);

}  // namespace sagitta::io
