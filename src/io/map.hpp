#pragma once

#include <span>
#include <string>

#include "io/files.hpp"

namespace sagitta::io {

/// A map's pixels are the points of this grid.
inline constexpr const char* kMapGrid = "centred:600x1200";

/// Writes a PNG with a title, a graticule and a colour scale. A field of both signs gets a scale
/// that is white at zero.
void write_map(std::span<const double> values, const std::string& title, const OutputFile& file);

}  // namespace sagitta::io
