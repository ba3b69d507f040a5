#include "plan/choices.hpp"

#include <cmath>
#include <set>

#include "plan/cost_model.hpp"
#include "support/checks.hpp"
#include "support/thread_count.hpp"

namespace sagitta {
namespace {

/// A call's buffers take at most this share of its arrays' bytes, which leaves the panels room
/// within a quarter. On each rank they may always take the first of these sizes, and the second to
/// fill the SIMD lanes, or three times that among several order sets.
constexpr double kBufferShare = 0.2;
constexpr double kFreeBytes = 16e6;
constexpr double kBytesForLanes = 256e6;
/// The same share for a window of orders, whose plan has large panels and FFTs.
constexpr double kWindowShare = 0.16;
constexpr int kMostWindows = 4;
/// To hide its messages a call needs a few batches, but not at the price of short ones.
constexpr Index kOverlappingBatches = 4;
constexpr double kMessageBytes = 32e3;

}  // namespace

const Options& checked_shares(const Options& options, int ranks) {
  require_within("the number of ranks", ranks, 1, kMaxRanks);
  require_within("the number of threads", options.threads, 0, kMaxThreads);
  require_within("the number of field sets", options.field_sets, 0, ranks);
  require_within("the expected number of fields", options.expected_fields, 0, kMaxFields);
  require_within("the number of fields in a batch", options.batch_fields, 0, kMaxFields);
  return options;
}

PlanChoices::PlanChoices(std::shared_ptr<const Geometry> problem, int all_ranks,
                         const Options& wishes, const Tuning& sizes, Index precision)
    : geometry(std::move(problem)),
      ranks(all_ranks),
      options(checked_shares(wishes, all_ranks)),
      tuning(sizes),
      real_bytes(precision),
      estimate(route_candidates(*geometry, options, tuning, real_bytes).front()) {
  if (estimate.compact) tuning = tuning.compacted();
  options.route = estimate.route;
  options.block = estimate.width;
  options.threads = threads_for(options.threads);
  if (options.exchange == Exchange::automatic ||
      (options.exchange == Exchange::single && real_bytes == sizeof(float))) {
    options.exchange = Exchange::all_to_all;
  }

  Decomposition shares = options.field_sets > 0
                             ? Decomposition(workload(), ranks, options.field_sets)
                             : Decomposition::choose(workload(), ranks, options.expected_fields);
  options.field_sets = shares.field_sets;
  distribution.rings = std::move(shares.rings);
  distribution.highest = geometry->ring_orders.of_any();
  for (Index& highest : distribution.highest) {
    // One set sends nothing, and can afford to start each residue's cells on a cache line.
    if (distribution.rings.size() == 1) highest = std::min(highest | 15, geometry->orders - 1);
    cells_ += highest + 1;
  }
  deal_orders(std::move(shares.orders));
  cut_windows();
}

// Analysis repeats the FFTs for each window. Synthesis parks all but the last in the rings' points.
void PlanChoices::cut_windows() {
  const double bytes = 1.0 * cells_ * cell_bytes();
  if (ranks > 1 || !geometry->has_waves || !geometry->has_plain_rings() ||
      options.exchange == Exchange::fftw || bytes <= tuning.window_bytes) {
    return;
  }
  const double arrays =
      1.0 * real_bytes * (bases().parts() * geometry->spectral_size() + geometry->points());
  const auto count = static_cast<int>(std::ceil(bytes / (kWindowShare * arrays)));
  std::vector<Range> windows = split_by_cost(workload().order_cells, std::min(count, kMostWindows));
  std::erase_if(windows, [](Range window) { return window.empty(); });
  const std::vector<Index> highest = geometry->ring_orders.of_any();
  for (Index ring = 0; ring < geometry->rings(); ++ring) {
    const Index parked = highest[ring] + 1 - windows.front().end;
    if (2 * parked > geometry->points_of({ring, ring + 1}).size()) return;
  }
  distribution.windows.assign(windows.rbegin(), windows.rend());
  cells_ /= ssize(windows);
}

void PlanChoices::deal_orders(std::vector<std::vector<Index>> lists) {
  orders_ = std::move(lists);
  distribution.orders.clear();
  std::vector<Index>& listed = distribution.listed;
  listed.clear();
  holders_.resize(geometry->orders);
  for (int set = 0; set < order_sets(); ++set) {
    distribution.orders.push_back({ssize(listed), ssize(listed) + ssize(orders_[set])});
    for (const Index order : orders_[set]) holders_[listed.emplace_back(order)] = set;
    std::sort(listed.end() - ssize(orders_[set]), listed.end());
  }
}

std::span<const Index> PlanChoices::orders_of(int rank) const {
  return is_idle(rank) ? std::span<const Index>() : orders_[order_set(rank)];
}

Range PlanChoices::rings_of(int rank) const {
  return is_idle(rank) ? Range{geometry->rings(), geometry->rings()}
                       : distribution.rings[order_set(rank)];
}

std::span<const Index> PlanChoices::own_orders(int rank) const {
  if (!copies_spectra()) return orders_of(rank);
  std::vector<double> sizes;
  for (const Index order : orders_of(rank)) sizes.push_back(bases().size(order));
  const Range part = split_by_cost(sizes, options.field_sets)[field_set(rank)];
  return orders_of(rank).subspan(part.begin, part.size());
}

Range PlanChoices::own_rings(int rank) const {
  std::vector<double> sizes;
  for (const Index ring : indices(rings_of(rank)))
    sizes.push_back(geometry->points_of({ring, ring + 1}).size());
  const Range part = split_by_cost(sizes, options.field_sets)[field_set(rank)];
  return {rings_of(rank).begin + part.begin, rings_of(rank).begin + part.end};
}

std::vector<Index> PlanChoices::bases_of(int rank) const {
  std::set<Index> needed;
  for (const Index order : orders_of(rank)) {
    for (const Family& family : geometry->families) {
      needed.insert(family.basis_of(order, bases().truncation()));
    }
  }
  return {needed.begin(), needed.end()};
}

Members PlanChoices::users_of(Range bases) const {
  const Index truncation = geometry->bases.truncation();
  std::set<int> sets;
  for (const Family& family : geometry->families) {
    const Range near{bases.begin - family.spin, bases.end + family.spin};
    for (const Index order : indices(overlap(near, {0, geometry->orders}))) {
      if (bases.contains(family.basis_of(order, truncation))) sets.insert(holders_[order]);
    }
  }
  Members users;
  for (const int set : sets) {
    for (int i = 0; i < options.field_sets; ++i) users.push_back(set * options.field_sets + i);
  }
  return users;
}

double PlanChoices::bytes_on(int rank) const {
  const Skeleton tree = skeleton();
  std::set<std::pair<Index, Index>> operators;  // by block and residue
  for (const Index basis : bases_of(rank)) {
    Index block = tree.block_of(basis);
    while (operators.insert({block, bases().residue(basis)}).second &&
           options.route != Route::direct) {
      block = Skeleton::parent(block);
    }
  }
  double bytes = geometry->fft_bytes(rings_of(rank), real_bytes);
  for (const auto& [block, residue] : operators) bytes += estimate.blocks[block].own.bytes;
  return bytes + (operators.empty() ? 0 : estimate.last_bytes);
}

FieldSplit PlanChoices::split(std::span<const FieldShare> sets, const CallArrays& arrays) const {
  const Index total = total_series(sets);
  // FFTW's exchange has one size for a call.
  if (arrays.in_one_batch || options.exchange == Exchange::fftw || total == 0) return {sets, total};
  if (options.batch_fields > 0) return {sets, options.batch_fields};

  Index spectral_rows = 0;
  for (const ArrayRole& array : kArrays) {
    if (array.content == ArrayRole::coefficients)
      spectral_rows += bases().parts() * sets.back().fields[array.kind].end;
  }
  // In bytes on an average rank, and for one series.
  const double reals = 1.0 * real_bytes / order_sets();
  const double spectral = reals * spectral_rows * geometry->spectral_size() / total;
  const double grid = reals * arrays.grid_rows * geometry->points() / total;
  const double cells = 1.0 * cell_bytes() * cells_ / order_sets();
  const double moved = 1.0 * real_bytes * arrays.grid_rows * arrays.moved_points / total;
  const bool overlaps = arrays.spans_nodes && order_sets() > 1;
  double copies = overlaps ? 2 * (2 - 1.0 / order_sets()) : 1;
  if (options.exchange == Exchange::single) copies = copies / 2 + (overlaps ? 2 : 1);
  const double buffers =
      copies * cells + (arrays.spans_nodes ? 2 : 1) * moved + (copies_spectra() ? 3 * spectral : 0);

  const Index line = 64 / real_bytes;
  const double own_series = 1.0 * total / ssize(sets);
  // One order set has each ring's mirror image for half of the lanes. Several have not, and their
  // few orders need more series to fill the panels.
  const double for_lanes = order_sets() == 1 ? std::min(0.5 * line, kBytesForLanes / buffers)
                                             : std::min(2.0 * line, 3 * kBytesForLanes / buffers);
  const double bytes = std::max(kBufferShare * own_series * (spectral + grid), kFreeBytes);
  double series = std::max({bytes / buffers, for_lanes, 1.0 * arrays.room});
  if (overlaps) {
    series = std::min(series, std::max({own_series / kOverlappingBatches, 2.0 * line,
                                        kMessageBytes * order_sets() / cells}));
  }
  return {sets, static_cast<Index>(std::min<double>(series, total)), line / 2};
}

Workload PlanChoices::workload() const {
  return {*geometry, estimate.order_times,
          estimate.time - std::reduce(estimate.order_times.begin(), estimate.order_times.end())};
}

}  // namespace sagitta
