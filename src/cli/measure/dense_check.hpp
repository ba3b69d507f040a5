#pragma once

#include <optional>

#include "cli/arguments.hpp"
#include "mpi/communicator.hpp"

namespace sagitta::cli {

/// One arrow, built by all ranks both by divide and conquer and by ScaLAPACK.
struct DenseCheck {
  Index rows = 0;
  double fast_seconds = 0;
  double dense_seconds = 0;
  /// The root mean square of the distances between their eigenvectors.
  double difference = 0;
};

/// Whether this build has ScaLAPACK.
bool has_scalapack();

/// Collective. Takes the top arrow of the paper's tree, at this degree on the arguments' domain.
/// Gives nothing without ScaLAPACK, or where there is no arrow.
std::optional<DenseCheck> check_with_scalapack(const Arguments& arguments, Index truncation,
                                               const Communicator& world);

}  // namespace sagitta::cli
