#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>

namespace sagitta {

/// The type of every size, count and index.
using Index = std::int64_t;

/// Consecutive points or coefficients of a field.
struct IndexRun {
  Index first = 0;
  Index count = 0;

  bool operator==(const IndexRun&) const = default;
};

/// Seconds that this rank spent in each stage, by the stage's name.
using StageSeconds = std::map<std::string, double>;

/// What the library throws. A collective call throws it on every rank, with the same message.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sagitta
