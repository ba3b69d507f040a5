#pragma once

// Numbers as users type them. Each function throws an Error that names `what` the text was for.

#include <string>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta::cli {

Index parse_integer(const std::string& what, const std::string& text, Index least, Index most);
/// Such as 63, T63 or TCo63.
Index parse_degree(const std::string& what, const std::string& text, Index most);
double parse_number(const std::string& what, const std::string& text, double least, double most);
/// Such as 350MB or 1.5G, in powers of 1000.
Index parse_bytes(const std::string& what, const std::string& text);

/// Angles in degrees, between slashes or commas, as many as `form` has, such as "LAT,LON".
std::vector<double> parse_angles(const std::string& what, const std::string& text,
                                 const std::string& form);

/// The words between commas, without the spaces around them.
std::vector<std::string> split_list(const std::string& text);

}  // namespace sagitta::cli
