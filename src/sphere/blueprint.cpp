#include "sphere/blueprint.hpp"

#include <omp.h>

#include <cmath>
#include <string>

#include "sphere/ring_fft.hpp"

namespace sagitta {
namespace {

void require_within(const std::string& what, Index value, Index least, Index most) {
  if (value >= least && value <= most) return;
  throw Error(what + " must be from " + std::to_string(least) + " to " + std::to_string(most) +
              ", not " + std::to_string(value));
}

void check(const Grid& grid, Index truncation, int ranks, const Options& options) {
  require_within("the truncation", truncation, 0, kMaxTruncation);
  require_within("the number of ranks", ranks, 1, 10'000'000);
  require_within("the number of threads", options.threads, 0, 4096);
  if (options.memory_budget < 0) throw Error("the memory budget is negative");
  if (options.block < 0) throw Error("the block width is negative");
  if (options.route == Route::givens && options.block != 0 && options.block <= truncation) {
    throw Error("the givens route has one block of all orders, so it takes no block width");
  }
  if (options.anchor_form != AnchorForm::automatic && options.route != Route::direct &&
      options.route != Route::automatic) {
    throw Error("only the direct route has anchor forms");
  }
  if (options.exchange == Exchange::fftw && !grid.is_full()) {
    throw Error("the fftw exchange needs a full grid, and " + grid.name() + " is reduced");
  }
}

std::vector<double> ring_times(const Grid& grid) {
  std::vector<double> times(grid.rings());
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const auto points = static_cast<double>(grid.ring_points(ring));
    times[ring] = points * std::log2(points + 1);
  }
  return times;
}

}  // namespace

Blueprint::Blueprint(Grid target, Index degree, int ranks, const Options& wishes,
                     const Tuning& sizes, Index precision)
    : grid(std::move(target)),
      truncation(degree),
      options(wishes),
      tuning(sizes),
      real_bytes(precision) {
  check(grid, truncation, ranks, options);
  estimate = CostModel(grid, truncation, tuning, real_bytes).candidates(options).front();
  if (estimate.compact) tuning = tuning.compacted();
  options.route = estimate.route;
  options.block = estimate.width;
  if (options.threads == 0) options.threads = omp_get_max_threads();
  if (options.exchange == Exchange::automatic) options.exchange = Exchange::all_to_all;
  distribution = {split_by_cost(estimate.order_times, ranks),
                  split_by_cost(ring_times(grid), ranks)};
}

double Blueprint::bytes_on(int rank) const {
  const Skeleton tree = skeleton();
  const Range held = distribution.orders[rank];
  double bytes = ring_fft_bytes(ring_lengths(grid, distribution.rings[rank]), real_bytes);
  if (held.empty()) return bytes;
  bytes += estimate.meridian_bytes;
  const Index first = options.route == Route::direct ? tree.block_of(held.begin) : 1;
  for (Index block = first; block <= tree.block_of(held.end - 1); ++block) {
    const Range users =
        options.route == Route::direct ? tree.orders_in(block) : tree.orders_through(block);
    bytes += std::min<Index>(overlap(users, held).size(), 2) * estimate.blocks[block].own.bytes;
  }
  return bytes;
}

}  // namespace sagitta
