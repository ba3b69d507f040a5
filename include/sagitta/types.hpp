#pragma once

#include <cstdint>
#include <stdexcept>

namespace sagitta {

/// The type of every size, count and index.
using Index = std::int64_t;

/// What the library throws. A collective call throws it on every rank, with the same message.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sagitta
