#include "mpi/transposer.hpp"

#include <limits>
#include <new>

#include "fft/ring_fft.hpp"
#include "mpi/all_to_all_transposer.hpp"
#include "mpi/fftw_transposer.hpp"
#include "mpi/rounding_transposer.hpp"

namespace sagitta {
namespace {

/// Whether sizes could overflow an Index, were every rank to hold as much as the largest.
bool is_enormous(const Distribution& distribution, Index cell_bytes) {
  auto bytes = static_cast<double>(cell_bytes);
  bytes *= static_cast<double>(largest_size(distribution.orders) + 1);
  bytes *= static_cast<double>(largest_size(distribution.rings) + 1);
  return bytes * static_cast<double>(distribution.orders.size()) > 1e18;
}

std::unique_ptr<Transposer> make_back_end(Exchange exchange, const Communicator& comm,
                                          const Distribution& distribution, Index cell_bytes,
                                          int threads) {
  require_back_ends({.exchange = exchange});
#ifdef SAGITTA_FFTW_MPI
  if (exchange == Exchange::fftw) return make_fftw_transposer(comm, distribution, cell_bytes);
#endif
  if (exchange == Exchange::single)
    return make_rounding_transposer(comm, distribution, cell_bytes, threads);
  return make_all_to_all_transposer(comm, distribution, cell_bytes);
}

}  // namespace

std::unique_ptr<Transposer> make_transposer(Exchange exchange, const Communicator& comm,
                                            const Distribution& distribution, Index cell_bytes,
                                            int threads) {
  comm.together([&] {
    if (ssize(distribution.orders) != comm.size() || ssize(distribution.rings) != comm.size()) {
      throw Error("the distribution is for another number of ranks");
    }
    if (cell_bytes < 0 || cell_bytes % 8 != 0) throw Error("a cell must be a multiple of 8 bytes");
    if (is_enormous(distribution, cell_bytes)) throw std::bad_alloc();
  });
  auto transposer = make_back_end(exchange, comm, distribution, cell_bytes, threads);
  transposer->resize(cell_bytes, 0);
  return transposer;
}

Index transposer_bytes(Exchange exchange, const Distribution& distribution, int rank,
                       Index cell_bytes) {
  if (is_enormous(distribution, cell_bytes)) return std::numeric_limits<Index>::max();
#ifdef SAGITTA_FFTW_MPI
  if (exchange == Exchange::fftw) return fftw_transposer_bytes(distribution, rank, cell_bytes);
#endif
  if (exchange == Exchange::single)
    return rounding_transposer_bytes(distribution, rank, cell_bytes);
  return all_to_all_transposer_bytes(distribution, rank, cell_bytes);
}

}  // namespace sagitta
