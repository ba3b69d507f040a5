#pragma once

#include "io/labels/quantity.hpp"

namespace sagitta::io {

/// A quantity that weather models commonly give.
struct Parameter {
  Index id;  ///< ecCodes's paramId
  const char* short_name;
  const char* standard_name;
  const char* long_name;
  const char* units;
  /// What else NCEP, CMIP, CESM, CDO and cfgrib call it.
  const char* names;
  /// A long name that has none of these words is of something else.
  const char* words;
};

/// Null unless it is one of the common ones.
const Parameter* parameter_with_id(Index id);
const Parameter* parameter_named(const std::string& short_name);

/// The paramId that a variable's attributes state: by itself, or by CDO's `code` and `table`.
std::optional<Index> stated_parameter_id(const Quantity& quantity);

/// The common parameter that a variable is: by its id, else by its standard name, else by its name
/// if its long name agrees. Units are not looked at.
const Parameter* parameter_of(const Quantity& quantity);

/// Whether its long name allows it to be this parameter.
bool long_name_agrees(const Quantity& quantity, const Parameter& parameter);

/// Whether it is a spread or an anomaly, for which a degree Celsius is a kelvin.
bool is_difference(const Quantity& quantity);

/// The same variable, in its group and with its other attributes, as another quantity.
Quantity renamed(const Quantity& quantity, const std::string& name, const Attributes& identity);
/// The attributes by which CF, ecCodes and CDO know a parameter.
Attributes identity_of(const Parameter& parameter);

}  // namespace sagitta::io
