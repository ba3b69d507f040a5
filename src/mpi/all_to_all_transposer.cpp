#include "mpi/all_to_all_transposer.hpp"

#include <algorithm>
#include <vector>

#include "mpi/all_to_all.hpp"
#include "mpi/row_stride.hpp"
#include "support/buffer.hpp"

namespace sagitta {
namespace {

/// Where each ring's cells lie in a rank's buffer. It has a section with the rank's own orders on
/// all rings, and one with each other rank's orders on its own rings. Its own orders on its own
/// rings are therefore stored once, and never move.
class Rows {
 public:
  Rows(const Distribution& distribution, int rank) {
    for (const Range window : distribution.windows) {
      std::vector<Index>& cells = cells_.emplace_back();
      origins_.clear();
      for (int holder = 0; holder < ssize(distribution.orders); ++holder) {
        const Range rings =
            holder == rank ? Range{0, distribution.rings.back().end} : distribution.rings[rank];
        origins_.push_back(ssize(cells) - rings.begin);
        for (Index ring = rings.begin; ring < rings.end; ++ring)
          cells.push_back(distribution.cells(holder, ring, window));
        cells.push_back(kSectionEnd);
      }
    }
    offsets_.resize(cells_.front().size());
  }

  /// Places the rows for cells of this size, and returns their bytes. Smaller cells never need
  /// more.
  Index lay_out(Index cell_bytes, Index window) {
    const std::vector<Index>& cells = cells_[window];
    Index end = 0;
    for (Index row = 0; row < ssize(cells); ++row) {
      offsets_[row] = end;
      end =
          cells[row] == kSectionEnd ? round_up(end, 64) : end + row_stride(cells[row] * cell_bytes);
    }
    return offsets_.back();
  }

  Index most_bytes(Index cell_bytes) {
    Index most = 0;
    for (Index window = 0; window < ssize(cells_); ++window)
      most = std::max(most, lay_out(cell_bytes, window));
    return most;
  }

  Index offset(int holder, Index ring) const { return offsets_[origins_[holder] + ring]; }
  Range block(int holder, Range rings) const {
    return {offset(holder, rings.begin), offset(holder, rings.end)};
  }

 private:
  static constexpr Index kSectionEnd = -1;

  std::vector<Index> origins_;             // the row that ring 0 would have, in each section
  std::vector<std::vector<Index>> cells_;  // of each row, in each window
  std::vector<Index> offsets_;
};

class AllToAllTransposer final : public Transposer {
 public:
  AllToAllTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes)
      : rank_(comm.rank()),
        rings_(distribution.rings),
        rows_(distribution, rank_),
        memory_(rows_.most_bytes(cell_bytes)),
        order_blocks_(comm.size()),
        ring_blocks_(comm.size()),
        messages_(comm) {}

  void resize(Index cell_bytes, Index window) override {
    if (cell_bytes == cell_bytes_ && window == window_) return;
    rows_.lay_out(cell_bytes_ = cell_bytes, window_ = window);
    for (int peer = 0; peer < ssize(rings_); ++peer) {
      if (peer == rank_) continue;
      order_blocks_[peer] = rows_.block(rank_, rings_[peer]);
      ring_blocks_[peer] = rows_.block(peer, rings_[rank_]);
    }
  }

  std::byte* by_order(Index ring) const override { return by_ring(ring, rank_); }
  std::byte* by_ring(Index ring, int holder) const override {
    return memory_.data() + rows_.offset(holder, ring);
  }

  void start(Side to) override {
    const bool down = to == Side::rings;
    messages_.start(memory_.data(), down ? order_blocks_ : ring_blocks_, memory_.data(),
                    down ? ring_blocks_ : order_blocks_);
  }
  void progress() override { messages_.progress(); }
  void finish() override { messages_.finish(); }

 private:
  int rank_;
  std::vector<Range> rings_;
  Rows rows_;
  Index cell_bytes_ = -1;
  Index window_ = 0;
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
  return Rows(distribution, rank).most_bytes(cell_bytes);
}

}  // namespace sagitta
