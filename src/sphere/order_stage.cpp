#include "sphere/order_stage.hpp"

namespace sagitta {
namespace {

/// A wider panel reads the operators less often, and a narrower one stays nearer in cache.
template <class Real>
constexpr Index kBatchCells = 8 * kLine<Real>;

}  // namespace

template <class Real>
OrderStage<Real>::OrderStage(const HeldOrders& orders, const Skeleton& skeleton, Index fields,
                             int threads, Index panel_rows, Index fft_scratch)
    : orders_(orders), skeleton_(skeleton), threads_(threads) {
  // Batches are whole register tiles wide, and small enough for each thread to get a few.
  constexpr Index grain = 2 * kLine<Real>;
  const Index fair = ceil_div(orders.range().size() * fields, 4 * threads - 3);
  batches_ = make_batches(orders, skeleton, fields,
                          std::clamp(round_up(fair, grain), grain, kBatchCells<Real>), grain);
  typename Bench::Sizes sizes{std::max(panel_rows, orders.truncation() / 2 + 1), 0,
                              skeleton.width() / 2, fft_scratch};
  for (const Batch& batch : batches_) {
    sizes.columns = std::max(sizes.columns, round_up(2 * batch.size(), kLine<Real>));
  }
  threads_ = static_cast<int>(std::clamp<Index>(ssize(batches_), 1, threads));
  for (int thread = 0; thread < threads_; ++thread) benches_.emplace_back(sizes);
}

template <class Real>
SeriesLayout OrderStage<Real>::spectral_layout(const Batch& batch) const {
  const Index anchor = 2 * skeleton_.anchor_rung(batch.block, batch.parity) + batch.parity;
  return {SeriesLayout::Kind::spectral, orders_, anchor};
}

template <class Real>
Sweeps<Real> OrderStage<Real>::sweeps(const Batch& batch, Index chain, Panel<Real> panel,
                                      Bench& bench) const {
  const Index anchor = skeleton_.anchor_rung(batch.block, batch.parity);
  for (Index cell = 0; 2 * cell < panel.columns; ++cell) {
    const Index order = batch.order(std::min(cell, batch.size() - 1));
    std::fill_n(&bench.steps[2 * cell], 2, static_cast<Real>(skeleton_.rung_of(order) - anchor));
  }
  return {skeleton_.anchor(batch.block, sphere_chain(chain, orders_.truncation())),
          {bench.steps.data(), static_cast<std::size_t>(panel.columns)},
          panel,
          bench.carries.data()};
}

template class OrderStage<double>;
template class OrderStage<float>;

}  // namespace sagitta
