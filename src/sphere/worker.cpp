#include "sphere/worker.hpp"

#include "transform/transpose/fold.hpp"

namespace sagitta {
namespace {

/// Only the calling thread uses MPI.
void keep_moving(Transposer* in_flight, StageClock* clock = nullptr) {
  if (in_flight == nullptr || omp_get_thread_num() != 0) return;
  in_flight->progress();
  if (clock != nullptr) clock->charge(Stage::exchange);
}

}  // namespace

template <class Real>
Worker<Real>::Worker(const PlanChoices& plan, int rank,
                     std::shared_ptr<const AnchorRoute<Real>> route)
    : plan_(&plan),
      rings_(plan.rings_of(rank)),
      held_(plan.orders_of(rank), plan.truncation),
      route_(std::move(route)),
      order_stage_(held_, plan.skeleton(), *route_, plan.options),
      ring_stage_(plan, rings_) {
  for (Index ring = 0; ring < plan.grid.rings(); ++ring)
    live_.push_back(held_.up_to(plan.distribution.highest_on(ring)));
  for (int thread = 0; thread < plan.options.threads; ++thread)
    ring_scratch_.emplace_back(ring_stage_.scratch_size());
}

template <class Real>
std::map<std::string, double> Worker<Real>::flops() const {
  const Skeleton skeleton = plan_->skeleton();
  StageTotals real_column;
  for (const auto& [order, place, offset] : held_.slots()) {
    const Index block = skeleton.block_of(order);
    const Index steps = skeleton.rung_of(order) - skeleton.anchor_rung(block, order % 2);
    real_column[Stage::sweeps] += 4.0 * steps * (plan_->truncation + 1 - order + steps);
    for (const bool antisymmetric : {false, true}) {
      route_->count_flops(block, chain_index(order % 2, antisymmetric), real_column);
    }
  }
  for (const Index length : ring_lengths(plan_->grid, rings_)) {
    real_column[Stage::ring_fft] += 1.25 * length * std::log2(length);
  }
  std::map<std::string, double> named;
  real_column.add_to(named, 2.0 / plan_->options.field_sets);
  return named;
}

template <class Real>
void Worker<Real>::from_spectral(const Job& job, const SpectralSet<const Real>& spectral) {
  order_stage_.descend(
      job.map, job.cargo, spectral,
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>& bench) {
        route_->to_rings(job.map, batch.block, chain, panels, bench);
        keep_moving(job.in_flight, &bench.clock);
      },
      [&](const Batch& batch, const Halves<Real>& halves, ThreadScratch<Real>& bench) {
        Fold<Real>(batch, job.cargo, plan_->ring_orders.of(job.map, batch.family), live_,
                   route_->first_ring(batch.block), job.table)
            .unfold(halves);
        bench.clock.charge(Stage::fold);
      });
}

template <class Real>
void Worker<Real>::to_spectral(const Job& job, const SpectralSet<Real>& spectral) {
  order_stage_.ascend(
      job.map, job.cargo,
      [&](const Batch& batch, const Halves<Real>& halves, ThreadScratch<Real>& bench) {
        Fold<Real>(batch, job.cargo, plan_->ring_orders.of(job.map, batch.family), live_,
                   route_->first_ring(batch.block), job.table)
            .fold(halves);
        bench.clock.charge(Stage::fold);
      },
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>& bench) {
        route_->from_rings(job.map, batch.block, chain, panels, bench);
        keep_moving(job.in_flight, &bench.clock);
      },
      spectral);
}

template <class Real>
template <class Visit>
void Worker<Real>::for_each_ring(const Job& job, const Visit& visit) {
  // A thread takes runs of rings, since each ring prefetches the next.
  const int threads = plan_->options.threads;
  const Index runs = std::min<Index>(rings_.size(), 32 * threads);
  ring_clock_.start();
  parallel_for(runs, threads, [&](Index i, int thread) {
    const Range run = part_of(rings_, i, runs);
    for (const Family family : kFamilies) {
      const typename RingStage<Real>::Pass pass{job.map, job.cargo, family, job.table};
      for (Index ring = run.begin; ring < run.end && pass.fields() > 0; ++ring) {
        visit(pass, ring, ring_scratch_[thread].data());
        if (job.in_flight == nullptr || thread != 0) continue;
        ring_clock_.charge(Stage::ring_fft);
        keep_moving(job.in_flight, threads == 1 ? &ring_clock_ : nullptr);
      }
    }
  });
  ring_clock_.charge(Stage::ring_fft);
}

template <class Real>
void Worker<Real>::to_values(const Job& job, const ValuesSet<Real>& values) {
  for_each_ring(job, [&](const auto& pass, Index ring, std::complex<Real>* scratch) {
    ring_stage_.to_values(pass, ring, values, scratch);
  });
}

template <class Real>
void Worker<Real>::from_values(const Job& job, const ValuesSet<const Real>& values) {
  for_each_ring(job, [&](const auto& pass, Index ring, std::complex<Real>* scratch) {
    ring_stage_.to_orders(pass, ring, values, scratch);
  });
}

template <class Real>
void Worker<Real>::report(StageSeconds* seconds) {
  for (auto& bench : order_stage_.benches())
    bench.clock.hand_over(seconds, 1.0 / plan_->options.threads);
  ring_clock_.hand_over(seconds, 1);
}

template class Worker<double>;
template class Worker<float>;

}  // namespace sagitta
