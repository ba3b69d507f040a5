#pragma once

#include "io/labels/label.hpp"

namespace sagitta::io {

/// Chooses the NetCDF axes for the fields that came from GRIB, which has none.
///
/// Fields run along their times of validity. Those of forecasts that overlap run along their base
/// times and steps instead. Hybrid levels get their coefficients as CDO has them.
void arrange_grib_axes(std::vector<Label>& labels);

}  // namespace sagitta::io
