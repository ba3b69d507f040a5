#pragma once

#include <gmock/gmock.h>

#include <string>

#include "mpi/communicator.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

inline Communicator make_world(Index message_limit = Options{}.message_limit) {
  return Communicator(MPI_COMM_WORLD, message_limit);
}

/// Matches a function that throws an Error with this in its message.
inline auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

/// Expects all ranks to throw an Error with the same message, which holds this text.
template <class Call>
void expect_shared_error(const std::string& text, const Call& call) {
  std::string message;
  try {
    call();
  } catch (const Error& error) {
    message = error.what();
  }
  EXPECT_THAT(message, testing::HasSubstr(text));
  const std::vector<Index> letters(message.begin(), message.end());
  EXPECT_NO_THROW(make_world().require_same(letters, "the message"));
}

inline bool is_last_rank() {
  const Communicator world = make_world();
  return world.rank() + 1 == world.size();
}

}  // namespace sagitta
