#pragma once

#include <cstddef>
#include <memory>

#include "mpi/communicator.hpp"
#include "plan/distribution.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

/// Owns a buffer of opaque cells, one for each order that a ring needs, and moves it between the
/// ranks that hold orders and those that hold rings. The two sides may share memory, so only one of
/// them is valid at a time. Cells are aligned to 8 bytes, and uninitialised at first.
class Transposer {
 public:
  enum class Side { orders, rings };

  Transposer() = default;
  Transposer(const Transposer&) = delete;
  Transposer& operator=(const Transposer&) = delete;
  virtual ~Transposer() = default;

  /// Collective. Begins a new use, with cells of at most the size that it was made for, and with
  /// one of the distribution's windows, in the same memory. Without it, only the side that the
  /// cells last moved to may be written. It allocates only for a size that it has not had before.
  virtual void resize(Index cell_bytes, Index window) = 0;

  /// This rank's orders on any ring: cells(rank, ring) consecutive cells. Thread-safe.
  virtual std::byte* by_order(Index ring) const = 0;
  /// The orders of `holder` on one of this rank's rings: cells(holder, ring) consecutive cells.
  /// Thread-safe.
  virtual std::byte* by_ring(Index ring, int holder) const = 0;

  /// Collective. Between the two neither side is valid, and `progress` keeps the cells moving.
  virtual void start(Side to) = 0;
  virtual void finish() {}
  virtual void progress() {}

  void move(Side to) {
    start(to);
    finish();
  }
};

/// Collective; fails on all ranks together. `exchange` is not automatic, `cell_bytes` is a
/// multiple of 8, and `comm` outlives the result.
std::unique_ptr<Transposer> make_transposer(Exchange exchange, const Communicator& comm,
                                            const Distribution& distribution, Index cell_bytes,
                                            int threads = 1);

/// The most memory that `make_transposer` takes on a rank, or the largest Index if it is exabytes.
Index transposer_bytes(Exchange exchange, const Distribution& distribution, int rank,
                       Index cell_bytes);

}  // namespace sagitta
