#pragma once

#include "io/contents.hpp"
#include "io/grib/message.hpp"

namespace sagitta::io {

/// A message's parameter, time of validity, ensemble member and level, in CF's terms.
Label read_label(const GribMessage& message);

/// Gives a GRIB 2 message what GRIB can say of a label: a parameter that ecCodes knows by this name
/// and in these units, a date and a level. The rest is marked as missing, and returned in words.
std::vector<std::string> write_label(const Label& label, GribMessage& message);

}  // namespace sagitta::io
