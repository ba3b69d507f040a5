#pragma once

#include <array>

#include "operator/pipeline.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::domains {

/// A wider panel reads the operators less often, and a narrower one stays nearer in cache.
inline constexpr Index kBatchColumns = 128;

/// What one thread works with.
class Bench {
 public:
  /// Both only grow.
  void reserve_rows(Index rows) {
    if (rows > rows_) storage_ = {{{rows, kBatchColumns}, {rows, kBatchColumns}}};
    rows_ = std::max(rows, rows_);
  }
  void reserve_scratch(Index size) {
    if (size > scratch.size()) scratch = Buffer<double>(size);
  }

  PanelPair<double> panels(Index columns) const {
    return {storage_[0].view(columns), storage_[1].view(columns)};
  }

  Buffer<double> scratch;
  StageClock clock;

 private:
  Index rows_ = 1;
  std::array<PanelStorage<double>, 2> storage_{{{1, kBatchColumns}, {1, kBatchColumns}}};
};

/// Columns in a batch: whole register tiles, and few enough for each thread to get several batches.
inline Index batch_width(Index columns, Index threads) {
  constexpr Index grain = 4 * kLine<double>;
  return std::clamp(round_up(ceil_div(columns, 4 * threads - 3), grain), grain, kBatchColumns);
}

}  // namespace sagitta::domains
