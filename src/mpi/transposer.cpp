#include "mpi/transposer.hpp"

#include <limits>
#include <new>

#include "fft/ring_fft.hpp"
#include "mpi/all_to_all_transposer.hpp"
#include "mpi/fftw_transposer.hpp"

namespace sagitta {
namespace {

/// Whether sizes could overflow an Index, were every rank to hold as much as the largest.
bool is_enormous(const Distribution& distribution, Index cell_bytes) {
  auto bytes = static_cast<double>(cell_bytes);
  bytes *= static_cast<double>(largest_size(distribution.orders) + 1);
  bytes *= static_cast<double>(largest_size(distribution.rings) + 1);
  return bytes * static_cast<double>(distribution.orders.size()) > 1e18;
}

struct ExchangeBackEnd {
  decltype(&make_all_to_all_transposer) make;
  decltype(&all_to_all_transposer_bytes) bytes;
};

ExchangeBackEnd back_end_of(Exchange exchange) {
  require_back_ends({.exchange = exchange});
#ifdef SAGITTA_FFTW_MPI
  if (exchange == Exchange::fftw) return {make_fftw_transposer, fftw_transposer_bytes};
#endif
  return {make_all_to_all_transposer, all_to_all_transposer_bytes};
}

}  // namespace

std::unique_ptr<Transposer> make_transposer(Exchange exchange, const Communicator& comm,
                                            const Distribution& distribution, Index cell_bytes) {
  comm.together([&] {
    if (ssize(distribution.orders) != comm.size() || ssize(distribution.rings) != comm.size()) {
      throw Error("the distribution is for another number of ranks");
    }
    if (cell_bytes < 0 || cell_bytes % 8 != 0) throw Error("a cell must be a multiple of 8 bytes");
    if (is_enormous(distribution, cell_bytes)) throw std::bad_alloc();
  });
  auto transposer = back_end_of(exchange).make(comm, distribution, cell_bytes);
  transposer->resize(cell_bytes, 0);
  return transposer;
}

Index transposer_bytes(Exchange exchange, const Distribution& distribution, int rank,
                       Index cell_bytes) {
  if (is_enormous(distribution, cell_bytes)) return std::numeric_limits<Index>::max();
  return back_end_of(exchange).bytes(distribution, rank, cell_bytes);
}

}  // namespace sagitta
