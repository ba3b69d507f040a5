#include "sphere/order_stage.hpp"

namespace sagitta {
namespace {

/// A wider panel reads the operators less often, and a narrower one stays nearer in cache.
template <class Real>
constexpr Index kBatchCells = 8 * kLine<Real>;

}  // namespace

template <class Real>
OrderStage<Real>::OrderStage(const HeldOrders& held, const Skeleton& skeleton,
                             const AnchorRoute<Real>& route, const Options& options)
    : held_(&held), skeleton_(skeleton) {
  const typename Bench::Sizes sizes{
      std::max(route.footprint().panel_rows, held.truncation() / 2 + 1), 2 * kBatchCells<Real>,
      skeleton.width() / 2, route.fft_scratch()};
  for (int thread = 0; thread < options.threads; ++thread) {
    benches_.emplace_back(sizes, held.truncation(), options.radius);
  }
}

template <class Real>
void OrderStage<Real>::reserve(Index series) {
  // Each batch but an anchor's last has at least this many cells.
  batches_.reserve(held_->size() * (series / (2 * kLine<Real>)+2));
}

template <class Real>
void OrderStage<Real>::cut(Family family, Index fields) {
  // Batches are whole register tiles wide, and small enough for each thread to get a few.
  constexpr Index grain = 2 * kLine<Real>;
  const Index fair = ceil_div(held_->size() * fields, 4 * ssize(benches_) - 3);
  make_batches(*held_, skeleton_, family, fields,
               std::clamp(round_up(fair, grain), grain, kBatchCells<Real>), grain, batches_);
}

template <class Real>
Sweeps<Real> OrderStage<Real>::sweeps(const Batch& batch, Index chain, Panel<Real> panel,
                                      Bench& bench) const {
  for (Index cell = 0; 2 * cell < panel.columns; ++cell) {
    const Index steps = (batch.basis(std::min(cell, batch.size() - 1)) - batch.anchor) / 2;
    std::fill_n(&bench.steps[2 * cell], 2, static_cast<Real>(steps));
  }
  return {skeleton_.anchor(batch.block, sphere_chain(chain, held_->truncation())),
          {bench.steps.data(), static_cast<std::size_t>(panel.columns)},
          panel,
          bench.carries.data()};
}

template class OrderStage<double>;
template class OrderStage<float>;

}  // namespace sagitta
