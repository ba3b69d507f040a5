#pragma once

#include <span>
#include <vector>

#include "io/netcdf/file.hpp"

namespace sagitta::io {

/// Reads a box of a variable as CF says: unpacked, and with NaN for what is missing.
void read_unpacked(const NetcdfFile& file, int variable, const std::vector<std::size_t>& start,
                   const std::vector<std::size_t>& count, std::span<double> out);

/// All of a variable, unpacked.
std::vector<double> read_whole(const NetcdfFile& file, int variable);

}  // namespace sagitta::io
