#pragma once

#include <string>
#include <vector>

#include "io/files.hpp"

namespace sagitta::io {

/// The sections of each field in a file, checked against each other and the file's length before
/// ecCodes, which trusts them, sees any. A GRIB 2 message may hold several fields that share
/// sections. Bytes between messages are skipped.
///
/// If it throws, `fields` has those that come before the damage.
void index_grib(const InputFile& file, std::vector<std::vector<Range>>& fields);

/// A message that holds just the field with these sections.
std::string assemble_grib(const InputFile& file, const std::vector<Range>& sections);

}  // namespace sagitta::io
