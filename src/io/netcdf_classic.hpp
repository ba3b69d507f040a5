#pragma once

#include "io/files.hpp"

namespace sagitta::io {

/// Throws if a classic NetCDF file (CDF-1, 2 or 5) is shorter than its header says. The NetCDF
/// library would read the rest as zeros, and does not tell where a variable lies.
void require_whole_classic_netcdf(const InputFile& file);

}  // namespace sagitta::io
