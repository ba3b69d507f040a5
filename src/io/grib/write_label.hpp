#pragma once

#include "io/grib/message.hpp"
#include "io/labels/label.hpp"
#include "io/labels/units.hpp"
#include "io/text.hpp"

namespace sagitta::io {

/// Sets the product definition of a sample message from a label, and returns the conversion to the
/// parameter's units. What GRIB cannot express is marked as missing and named in `notes`. Where
/// that is not possible, as for 30 February, it throws. `members` is the ensemble's size, if the
/// label does not give it.
Linear write_label(const Label& label, Index members, GribMessage& message, Notes& notes);

/// For the message's centre. Given a type that it lacks, a newer ecCodes prints all others.
bool edition_1_has_level(const GribMessage& message, const std::string& type);

}  // namespace sagitta::io
