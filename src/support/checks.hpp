#pragma once

#include <cmath>
#include <sstream>
#include <string>

#include "sagitta/types.hpp"

namespace sagitta {

inline constexpr Index kMaxTruncation = 1'000'000;
inline constexpr Index kMaxRanks = 10'000'000;
inline constexpr Index kMaxFields = 1'000'000'000;
inline constexpr Index kMaxThreads = 4096;

inline void require_within(const std::string& what, Index value, Index least, Index most) {
  if (value >= least && value <= most) return;
  throw Error(what + " must be from " + std::to_string(least) + " to " + std::to_string(most) +
              ", not " + std::to_string(value));
}

inline void require_radius(double radius) {
  if (!std::isfinite(radius) || radius <= 0) throw Error("the radius must be a positive number");
}

/// With enough digits to tell a value from a round number near it.
inline std::string in_full(double value) {
  std::ostringstream text;
  text.precision(15);
  text << value;
  return text.str();
}

/// A relative error.
inline void require_tolerance(double tolerance) {
  if (std::isgreaterequal(tolerance, 0.0) && tolerance < 1) return;  // which does not trap on NaN
  throw Error("the tolerance must be at least 0 and below 1, not " + in_full(tolerance));
}

/// Of a Jacobi weight, which cannot be integrated otherwise.
inline void require_exponent(const std::string& name, double value) {
  if (std::isgreater(value, -1.0) && value <= 1e6) return;  // which does not trap on NaN
  throw Error("the weight's exponent " + name + " must be above -1 and at most 1e6, not " +
              in_full(value));
}

}  // namespace sagitta
