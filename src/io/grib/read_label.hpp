#pragma once

#include "io/contents.hpp"
#include "io/grib/message.hpp"

namespace sagitta::io {

/// What a message says of its field, in CF's terms. The time axis is the time of validity, and the
/// base time and the step run along it.
Label read_label(const GribMessage& message);

/// As ecCodes' stepType.
std::string read_step_type(const GribMessage& message);

/// What it says that the label does not hold, or empty.
std::string unread_part(const GribMessage& message);

/// Edition 1 may not tell member 0 from a lone forecast. This makes it one, beside other members.
void add_unmarked_members(std::vector<Label>& labels);

/// The length of a unit of time in either edition, or 0 if it has no fixed one.
Index seconds_in_unit(Index edition, Index unit);

}  // namespace sagitta::io
