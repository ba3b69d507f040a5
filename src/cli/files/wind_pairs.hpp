#pragma once

#include <array>

#include "io/contents.hpp"

namespace sagitta::cli {

/// The fields of a file that make one wind: u and v, or its vorticity and divergence.
struct WindPair {
  /// -1 for one that the file lacks.
  std::array<Index, 2> fields{-1, -1};
  bool is_derivative = false;
  /// Whether the user or a usual name says so, and not only a pattern in the two names.
  bool is_certain = true;

  bool is_whole() const { return fields[0] >= 0 && fields[1] >= 0; }
  /// The first field that it has.
  Index lead() const { return fields[fields[0] >= 0 ? 0 : 1]; }
};

/// All that a label says of a field's times, statistic, level and member, and of its other
/// dimensions, in a form that does not depend on the file's format or units.
std::string place_key(const io::Label& label);

/// Finds the winds, whole or not, in the order of their fields. `names` lists further pairs.
std::vector<WindPair> pair_winds(const io::Contents& contents,
                                 const std::vector<std::string>& names);

/// Finds the pairs of a spin: unnamed fields in their order, or else those in `names`, or else E
/// and B among coefficients and Q and U among values. Throws if there is none, or half of one.
std::vector<WindPair> pair_spins(const io::Contents& contents,
                                 const std::vector<std::string>& names);

/// The names of both fields, such as "u and v".
std::string names_of(const io::Contents& contents, const WindPair& pair);

/// Throws an Error that names the field without a partner, and says what to do.
[[noreturn]] void refuse_half(const io::Contents& contents, const WindPair& half);

}  // namespace sagitta::cli
