#pragma once

#include "mpi/transposer.hpp"

namespace sagitta {

/// Readies FFTW's planner on this rank, or throws if it cannot serve. It may start that planner
/// afresh, so a plan calls it before it makes any of FFTW's.
void prepare_fftw_exchange();

// What make_transposer and transposer_bytes do for Exchange::fftw, once they have checked sizes.

std::unique_ptr<Transposer> make_fftw_transposer(const Communicator& comm,
                                                 const Distribution& distribution,
                                                 Index cell_bytes);

Index fftw_transposer_bytes(const Distribution& distribution, int rank, Index cell_bytes);

}  // namespace sagitta
