#pragma once

#include "io/points/point_order.hpp"
#include "io/text.hpp"

namespace sagitta::io {

/// A grid on the sphere as people type it: by our names in any letter case, by those of ECMWF or
/// CDO, by its steps in degrees, or as a file that has it. CDO's grids come in CDO's order, and a
/// file's in its own. Throws for an ambiguous name, and gives the choices.
Frame named_grid(const std::string& typed, Notes* notes = nullptr);

/// The window between two corners, whose steps in degrees are typed as in 0.25 or 0.5/0.25.
Grid named_window(const std::string& steps, Location north_west, Location south_east);

}  // namespace sagitta::io
