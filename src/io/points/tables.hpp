#pragma once

// CSV files of positions in degrees. The columns are found by the names in a header line, in any
// order and among others. An error names the file and the line.

#include <string>
#include <vector>

#include "sagitta/grid.hpp"

namespace sagitta::io {

/// From the columns lat and lon.
std::vector<Location> read_points(const std::string& path);

/// From the columns lat and points, and lon for the first longitude if that is not 0.
Grid read_rings(const std::string& path);

}  // namespace sagitta::io
