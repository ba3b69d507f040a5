#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "mpi/communicator.hpp"

namespace sagitta::cli {

// Exit statuses.
inline constexpr int kCheckFailed = 1;
inline constexpr int kRefused = 2;

/// What rank 0 prints at the end, so that a command that fails prints nothing but its cause.
struct Outcome {
  std::string output = {};
  /// One line for the standard error, if any.
  std::string notice = {};
  bool failed = false;
};

// One function for each command. All are collective.

/// `synthesize`, `analyze`, `regrid`, `derive` and `rotate`.
Outcome transform_file(const Arguments& arguments, const Communicator& world);
Outcome spectrum(const Arguments& arguments, const Communicator& world);
Outcome info(const Arguments& arguments, const Communicator& world);
Outcome verify(const Arguments& arguments, const Communicator& world);
Outcome run_model(const Arguments& arguments, const Communicator& world);
Outcome bench(const Arguments& arguments, const Communicator& world);

}  // namespace sagitta::cli
