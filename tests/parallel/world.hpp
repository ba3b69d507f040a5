#pragma once

#include <gmock/gmock.h>

#include <string>

#include "parallel/communicator.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

inline Communicator make_world(Index message_limit = Options{}.message_limit) {
  return Communicator(MPI_COMM_WORLD, message_limit);
}

/// Matches a function that throws an Error with this in its message.
inline auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

}  // namespace sagitta
