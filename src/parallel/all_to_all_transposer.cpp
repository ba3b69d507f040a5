#include "parallel/all_to_all_transposer.hpp"

#include <algorithm>
#include <vector>

#include "parallel/row_stride.hpp"
#include "support/buffer.hpp"

namespace sagitta {
namespace {

/// One holder's orders, with a row for each of some rings.
struct Table {
  Index offset;
  Index stride;
  Range rings;

  Index row(Index ring) const { return offset + (ring - rings.begin) * stride; }
  Range rows(Range some) const { return {row(some.begin), row(some.end)}; }
  Index end() const { return row(rings.end); }
};

/// A rank has a table of its own orders on all rings, and one for each other rank's orders on its
/// own rings. Its own orders on its own rings are therefore stored once, and never move.
std::vector<Table> lay_out(const Distribution& distribution, int rank, Index cell_bytes) {
  const Range all_rings{0, distribution.rings.back().end};
  std::vector<Table> tables;
  tables.reserve(distribution.orders.size());
  for (int holder = 0; holder < ssize(distribution.orders); ++holder) {
    tables.push_back({holder == 0 ? 0 : round_up(tables.back().end(), 64),
                      row_stride(distribution.orders[holder].size() * cell_bytes),
                      holder == rank ? all_rings : distribution.rings[rank]});
  }
  return tables;
}

/// MPI_Alltoallv has int displacements, and wants its two buffers apart. Hence plain messages.
class AllToAllTransposer final : public Transposer {
 public:
  AllToAllTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes)
      : comm_(&comm),
        tables_(lay_out(distribution, comm.rank(), cell_bytes)),
        memory_(tables_.back().end()),
        order_blocks_(comm.size()),
        ring_blocks_(comm.size()),
        requests_(2 * tables_.size()) {
    for (int peer = 0; peer < comm.size(); ++peer) {
      if (peer == comm.rank()) continue;
      order_blocks_[peer] = tables_[comm.rank()].rows(distribution.rings[peer]);
      ring_blocks_[peer] = tables_[peer].rows(distribution.rings[comm.rank()]);
    }
  }

  std::byte* by_order(Index ring) const override { return by_ring(ring, comm_->rank()); }
  std::byte* by_ring(Index ring, int holder) const override {
    return memory_.data() + tables_[holder].row(ring);
  }

  void to_rings() override { exchange(order_blocks_, ring_blocks_); }
  void to_orders() override { exchange(ring_blocks_, order_blocks_); }

 private:
  /// Each round moves the next piece of every block. Ranks start with different peers, so that
  /// they do not all send to the same one.
  void exchange(const std::vector<Range>& outgoing, const std::vector<Range>& incoming) {
    const int rank = comm_->rank();
    const int ranks = comm_->size();
    const Index longest = std::max(largest_size(outgoing), largest_size(incoming));
    for (Index done = 0; done < longest; done += comm_->message_limit()) {
      int pending = 0;
      const auto start = [&](const auto& transfer, const std::vector<Range>& blocks, int peer) {
        const Index bytes = std::min(comm_->message_limit(), blocks[peer].size() - done);
        if (bytes <= 0) return;
        check_mpi(transfer(&memory_[blocks[peer].begin + done], static_cast<int>(bytes), MPI_BYTE,
                           peer, 0, comm_->get(), &requests_[pending++]));
      };
      for (int step = 1; step < ranks; ++step) {
        start(MPI_Irecv, incoming, (rank + ranks - step) % ranks);
      }
      for (int step = 1; step < ranks; ++step) start(MPI_Isend, outgoing, (rank + step) % ranks);
      check_mpi(MPI_Waitall(pending, requests_.data(), MPI_STATUSES_IGNORE));
    }
  }

  const Communicator* comm_;
  std::vector<Table> tables_;
  Buffer<std::byte> memory_;
  std::vector<Range> order_blocks_;  // the bytes of this rank's orders on each peer's rings
  std::vector<Range> ring_blocks_;   // the bytes of each peer's orders on this rank's rings
  std::vector<MPI_Request> requests_;
};

}  // namespace

std::unique_ptr<Transposer> make_all_to_all_transposer(const Communicator& comm,
                                                       const Distribution& distribution,
                                                       Index cell_bytes) {
  std::unique_ptr<Transposer> transposer;
  comm.together(
      [&] { transposer = std::make_unique<AllToAllTransposer>(comm, distribution, cell_bytes); });
  return transposer;
}

Index all_to_all_transposer_bytes(const Distribution& distribution, int rank, Index cell_bytes) {
  return lay_out(distribution, rank, cell_bytes).back().end();
}

}  // namespace sagitta
