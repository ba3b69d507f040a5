#pragma once

#include "io/files.hpp"

namespace sagitta::io {

/// Where each variable starts in a classic NetCDF file (CDF-1, 2 or 5), which the NetCDF library
/// does not tell. Throws if the file is shorter than its header says: the library would read zeros.
std::vector<Index> classic_netcdf_offsets(const InputFile& file);

}  // namespace sagitta::io
