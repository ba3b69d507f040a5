#pragma once

#include "mpi/transposer.hpp"

namespace sagitta {

// What make_transposer and transposer_bytes do for Exchange::single, once they have checked sizes.
// Its cells are doubles, and they travel as floats.

std::unique_ptr<Transposer> make_rounding_transposer(const Communicator& comm,
                                                     const Distribution& distribution,
                                                     Index cell_bytes, int threads);

Index rounding_transposer_bytes(const Distribution& distribution, int rank, Index cell_bytes);

}  // namespace sagitta
