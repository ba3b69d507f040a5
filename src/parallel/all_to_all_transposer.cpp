#include "parallel/all_to_all_transposer.hpp"

#include <algorithm>
#include <vector>

#include "parallel/all_to_all.hpp"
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
void lay_out(const Distribution& distribution, int rank, Index cell_bytes,
             std::vector<Table>& tables) {
  const Range all_rings{0, distribution.rings.back().end};
  tables.clear();
  for (int holder = 0; holder < ssize(distribution.orders); ++holder) {
    tables.push_back({holder == 0 ? 0 : round_up(tables.back().end(), 64),
                      row_stride(distribution.orders[holder].size() * cell_bytes),
                      holder == rank ? all_rings : distribution.rings[rank]});
  }
}

class AllToAllTransposer final : public Transposer {
 public:
  AllToAllTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes)
      : rank_(comm.rank()),
        distribution_(distribution),
        memory_(all_to_all_transposer_bytes(distribution, rank_, cell_bytes)),
        order_blocks_(comm.size()),
        ring_blocks_(comm.size()),
        messages_(comm) {
    tables_.reserve(comm.size());
  }

  void resize(Index cell_bytes) override {
    lay_out(distribution_, rank_, cell_bytes, tables_);
    for (int peer = 0; peer < ssize(tables_); ++peer) {
      if (peer == rank_) continue;
      order_blocks_[peer] = tables_[rank_].rows(distribution_.rings[peer]);
      ring_blocks_[peer] = tables_[peer].rows(distribution_.rings[rank_]);
    }
  }

  std::byte* by_order(Index ring) const override { return by_ring(ring, rank_); }
  std::byte* by_ring(Index ring, int holder) const override {
    return memory_.data() + tables_[holder].row(ring);
  }

  void to_rings() override {
    messages_.exchange(memory_.data(), order_blocks_, memory_.data(), ring_blocks_);
  }
  void to_orders() override {
    messages_.exchange(memory_.data(), ring_blocks_, memory_.data(), order_blocks_);
  }

 private:
  int rank_;
  Distribution distribution_;
  std::vector<Table> tables_;
  Buffer<std::byte> memory_;
  std::vector<Range> order_blocks_;  // the bytes of this rank's orders on each peer's rings
  std::vector<Range> ring_blocks_;   // the bytes of each peer's orders on this rank's rings
  AllToAll messages_;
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
  std::vector<Table> tables;
  lay_out(distribution, rank, cell_bytes, tables);
  return tables.back().end();
}

}  // namespace sagitta
