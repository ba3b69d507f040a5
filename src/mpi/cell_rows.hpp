#pragma once

#include <algorithm>
#include <vector>

#include "mpi/mailboxes.hpp"
#include "mpi/row_stride.hpp"
#include "plan/distribution.hpp"

namespace sagitta {

/// A rank's rows of cells: its own orders on all rings, and each rank's orders on its own rings.
/// The rows of one holder on one rank's rings make a block. Orders are its first side.
class CellRows {
 public:
  CellRows(const Distribution& distribution, int rank)
      : rank_(rank), rings_(distribution.rings), sizes_(static_cast<int>(rings_.size())) {
    for (const Range window : distribution.windows) {
      std::vector<Index>& cells = cells_.emplace_back();
      for (Index ring = 0; ring < rings_.back().end; ++ring)
        cells.push_back(distribution.cells(rank, ring, window));
      for (int holder = 0; holder < ssize(rings_); ++holder) {
        for (Index ring = rings_[rank].begin; ring < rings_[rank].end; ++ring)
          cells.push_back(distribution.cells(holder, ring, window));
      }
    }
  }

  Index count() const { return ssize(cells_.front()); }
  /// The number of a row on the second side. On the first it is its ring's.
  Index number(Index ring, int holder) const {
    return rings_.back().end + holder * rings_[rank_].size() + ring - rings_[rank_].begin;
  }
  Range side(bool first) const {
    return first ? Range{0, rings_.back().end} : Range{rings_.back().end, count()};
  }
  Index cells(Index row, Index window) const { return cells_[window][row]; }
  const BlockSizes& sizes() const { return sizes_; }

  /// Calls place(row, whether it is on the first side, peer, offset in its block) for cells of
  /// this size. Smaller cells never need larger blocks.
  template <class Place>
  void lay_out(Index cell_bytes, Index window, const Place& place) {
    const auto fill = [&](Range rows, bool is_first, int peer) {
      Index end = 0;
      for (Index row = rows.begin; row < rows.end; ++row) {
        place(row, is_first, peer, end);
        end += row_stride(cells_[window][row] * cell_bytes);
      }
      return end;
    };
    const Range own = rings_[rank_];
    for (int peer = 0; peer < ssize(rings_); ++peer) {
      sizes_.first[peer] = fill(rings_[peer], true, peer);
      sizes_.second[peer] = fill({number(own.begin, peer), number(own.end, peer)}, false, peer);
    }
  }

  BlockSizes most(Index cell_bytes) {
    BlockSizes most(static_cast<int>(rings_.size()));
    for (Index window = 0; window < ssize(cells_); ++window) {
      lay_out(cell_bytes, window, [](auto...) {});
      for (int peer = 0; peer < ssize(rings_); ++peer) {
        most.first[peer] = std::max(most.first[peer], sizes_.first[peer]);
        most.second[peer] = std::max(most.second[peer], sizes_.second[peer]);
      }
    }
    return most;
  }

 private:
  int rank_;
  std::vector<Range> rings_;
  std::vector<std::vector<Index>> cells_;  // of each row, in each window
  BlockSizes sizes_;
};

}  // namespace sagitta
