#pragma once

// The lists that select fields, as users type them. Each function throws an Error that names the
// `option`.

#include "io/selection.hpp"

namespace sagitta::cli {

/// Such as "500,850" or "1-4,7". With `has_units`, each may end in them, as in "50000Pa".
std::vector<io::Interval> parse_intervals(const std::string& option, const std::string& text,
                                          bool has_units = false);

/// Such as "2020-03-08T12:00", "20200308" or "2020-01/2020-03". A time stands for all that begin
/// with it.
std::vector<io::Interval> parse_times(const std::string& option, const std::string& text);

}  // namespace sagitta::cli
