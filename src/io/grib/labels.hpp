#pragma once

#include "io/contents.hpp"
#include "io/grib/message.hpp"

namespace sagitta::io {

/// A message's parameter, time of validity, ensemble member and level, in CF's terms.
Label read_label(const GribMessage& message);

/// Sets a GRIB 2 message's parameter, date and level from a label. The parameter is set only if
/// ecCodes knows it by this name and in these units. Whatever GRIB cannot express is marked as
/// missing, and is named in the returned phrases for a notice to the user.
std::vector<std::string> write_label(const Label& label, GribMessage& message);

}  // namespace sagitta::io
