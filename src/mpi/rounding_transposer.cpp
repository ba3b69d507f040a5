#include "mpi/rounding_transposer.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "mpi/all_to_all_transposer.hpp"
#include "mpi/cell_rows.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

Index rounded_bytes(Index cell_bytes) { return round_up(cell_bytes / 2, 8); }

/// Only one side is valid at a time, so both lie in the same memory.
Index larger_side_bytes(CellRows& rows, Index cell_bytes) {
  const BlockSizes most = rows.most(cell_bytes);
  return std::max(std::reduce(most.first.begin(), most.first.end()),
                  std::reduce(most.second.begin(), most.second.end()));
}

/// It also rounds the cells that stay on this rank, so that results do not depend on the ranks.
class RoundingTransposer final : public Transposer {
 public:
  RoundingTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes,
                     int threads)
      : threads_(threads),
        rings_(distribution.rings[comm.rank()]),
        holders_(comm.size()),
        rows_(distribution, comm.rank()),
        starts_(rows_.count()),
        memory_(larger_side_bytes(rows_, cell_bytes) / Index{sizeof(double)}),
        floats_(make_all_to_all_transposer(comm, distribution, rounded_bytes(cell_bytes))) {
    // A cell that no stage writes is converted too, and must not trap.
    std::fill_n(memory_.data(), memory_.size(), 0.0);
  }

  void resize(Index cell_bytes, Index window) override {
    floats_->resize(rounded_bytes(cell_bytes), window_ = window);
    numbers_ = cell_bytes / Index{sizeof(double)};
    for (const bool first : {true, false}) {
      double* next = memory_.data();
      for (Index row = rows_.side(first).begin; row < rows_.side(first).end; ++row) {
        starts_[row] = next;
        next += row_stride(rows_.cells(row, window) * cell_bytes) / Index{sizeof(double)};
      }
    }
  }

  std::byte* by_order(Index ring) const override {
    return reinterpret_cast<std::byte*>(starts_[ring]);
  }
  std::byte* by_ring(Index ring, int holder) const override {
    return reinterpret_cast<std::byte*>(starts_[rows_.number(ring, holder)]);
  }

  void start(Side to) override {
    to_ = to;
    for_each_row(to == Side::rings ? Side::orders : Side::rings,
                 [](const double* exact, Index count, float* rounded) {
                   for (Index i = 0; i < count; ++i) rounded[i] = static_cast<float>(exact[i]);
                 });
    floats_->start(to);
  }
  void progress() override { floats_->progress(); }
  void finish() override {
    floats_->finish();
    for_each_row(to_, [](double* exact, Index count, const float* rounded) {
      std::copy_n(rounded, count, exact);
    });
  }

 private:
  /// Calls convert(a row's doubles, their number, its floats).
  template <class Convert>
  void for_each_row(Side side, const Convert& convert) const {
    const auto visit = [&](Index row, std::byte* rounded) {
      convert(starts_[row], rows_.cells(row, window_) * numbers_,
              reinterpret_cast<float*>(rounded));
    };
    const Range rings = side == Side::orders ? rows_.side(true) : rings_;
    const Index runs = std::min<Index>(rings.size(), Index{8} * threads_);
    parallel_for(runs, threads_, [&](Index run, int) {
      const Range own = part_of(rings, run, runs);
      for (Index ring = own.begin; ring < own.end; ++ring) {
        if (side == Side::orders) visit(ring, floats_->by_order(ring));
        for (int holder = 0; side == Side::rings && holder < holders_; ++holder)
          visit(rows_.number(ring, holder), floats_->by_ring(ring, holder));
      }
    });
  }

  int threads_;
  Range rings_;
  int holders_;
  CellRows rows_;
  std::vector<double*> starts_;  // of each row
  Buffer<double> memory_;
  std::unique_ptr<Transposer> floats_;
  Index numbers_ = 0;  // in a cell
  Index window_ = 0;
  Side to_ = Side::rings;
};

}  // namespace

std::unique_ptr<Transposer> make_rounding_transposer(const Communicator& comm,
                                                     const Distribution& distribution,
                                                     Index cell_bytes, int threads) {
  std::unique_ptr<Transposer> transposer;
  comm.together([&] {
    transposer = std::make_unique<RoundingTransposer>(comm, distribution, cell_bytes, threads);
  });
  return transposer;
}

Index rounding_transposer_bytes(const Distribution& distribution, int rank, Index cell_bytes) {
  CellRows rows(distribution, rank);
  return larger_side_bytes(rows, cell_bytes) +
         all_to_all_transposer_bytes(distribution, rank, rounded_bytes(cell_bytes));
}

}  // namespace sagitta
