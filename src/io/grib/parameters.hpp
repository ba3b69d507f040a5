#pragma once

#include "io/grib/message.hpp"
#include "io/labels/label.hpp"
#include "io/labels/units.hpp"

namespace sagitta::io {

/// Sets the message's parameter to the quantity's, as its numbers, its standard name, or else its
/// name and long name tell it, and returns the conversion to GRIB's units. If GRIB has no such
/// parameter in such units, it marks it as missing, and returns nothing.
std::optional<Linear> write_parameter(const Quantity& quantity, GribMessage& message);

}  // namespace sagitta::io
