#include "sphere/transform.hpp"

#include <string>

#include "parallel/require_memory.hpp"
#include "sphere/direct_route.hpp"
#include "sphere/fold.hpp"
#include "support/views.hpp"

namespace sagitta {

template <class Real>
SphereTransform<Real>::SphereTransform(const Grid& grid, Index truncation, MPI_Comm comm,
                                       const Options& options, const Tuning& tuning,
                                       const Layout& layout)
    : own_(grid, truncation, comm, options, layout, tuning, sizeof(Real)),
      can_analyze_(own_.blueprint().can_analyze()) {
  const Blueprint& plan = own_.blueprint();
  const Communicator& ranks = own_.comm();
  // A plan that could not hold even one field is refused before the long build.
  const Index one_field =
      transposer_bytes(plan.options.exchange, plan.distribution, ranks.rank(), sizeof(Complex));
  require_memory(ranks, plan.bytes_on(ranks.rank()) + one_field, "a plan for " + own_.title());
  ranks.together([&] {
    ring_stage_.emplace(plan, ring_orders_.emplace(grid, truncation, options.ring_limit),
                        ranks.rank());
  });
  if (plan.options.route == Route::direct) {
    route_ = std::make_shared<DirectRoute<Real>>(plan, ranks);
  } else {
    route_ = dyadic_ = std::make_shared<DyadicRoute<Real>>(plan, plan.skeleton(), ranks);
  }
  if (own_.has_host_points()) {
    host_points_.emplace(ranks, own_.ring_points(), own_.points(), own_.threads());
  }
  ranks.together([&] {
    order_stage_.emplace(own_.held(), plan.skeleton(), *route_, plan.options);
    for (int thread = 0; thread < own_.threads(); ++thread) {
      ring_scratch_.emplace_back(ring_stage_->scratch_size());
    }
  });
}

template <class Real>
Index SphereTransform<Real>::bytes() const {
  return route_->footprint().bytes + ring_stage_->bytes() +
         (dyadic_ && dyadic_ != route_ ? dyadic_->footprint().bytes : 0);
}

template <class Real>
std::map<std::string, double> SphereTransform<Real>::flops() const {
  const Skeleton skeleton = own_.blueprint().skeleton();
  StageTotals real_column;
  for (const Index order : own_.orders()) {
    const Index block = skeleton.block_of(order);
    const Index steps = skeleton.rung_of(order) - skeleton.anchor_rung(block, order % 2);
    real_column[Stage::sweeps] += 4.0 * steps * (own_.truncation() + 1 - order + steps);
    for (const bool antisymmetric : {false, true}) {
      route_->count_flops(block, chain_index(order % 2, antisymmetric), real_column);
    }
  }
  for (const Index length : ring_lengths(own_.blueprint().grid, own_.rings())) {
    real_column[Stage::ring_fft] += 1.25 * length * std::log2(length);
  }
  std::map<std::string, double> named;
  real_column.add_to(named, 2);
  return named;
}

template <class Real>
Cargo SphereTransform<Real>::begin(Call call, Map map, const SpectralSet<const Real>& spectral,
                                   const ValuesSet<const Real>& values) {
  const Grid& grid = own_.blueprint().grid;
  Index present = 0;
  for (const auto member : kValuesMembers<const Real>) {
    present = 2 * present + ((values.*member).fields() != 0 ? 1 : 0);
  }
  Cargo cargo;
  own_.begin(call,
             {static_cast<Index>(map), spectral.scalars.fields(), spectral.vorticity.fields(),
              spectral.divergence.fields(), present},
             [&] {
               cargo = cargo_of(map, spectral, values,
                                {own_.spectral_size(), own_.values_size(),
                                 grid.latitude_kind() == Grid::Latitudes::with_poles});
               if (map == Map::analysis && !can_analyze_) {
                 throw Error("analysis cannot give " + own_.title() +
                             ", whose highest truncation is " +
                             std::to_string(grid.max_truncation()));
               }
             });
  if (cargo.total() > table_fields_) grow(cargo);
  if (cargo.total() > 0) table_->resize(cargo.total() * Index{sizeof(Complex)});
  return cargo;
}

template <class Real>
void SphereTransform<Real>::grow(const Cargo& cargo) {
  table_.reset();
  table_fields_ = 0;
  const Blueprint& plan = own_.blueprint();
  const Communicator& comm = own_.comm();
  const Index cell_bytes = cargo.total() * Index{sizeof(Complex)};
  const double arrays = static_cast<double>(cargo.total()) * sizeof(Real) *
                        (2 * own_.spectral_size() + own_.values_size());
  const Index table =
      transposer_bytes(plan.options.exchange, plan.distribution, comm.rank(), cell_bytes);
  require_memory(comm, bytes() + arrays + table,
                 "a transform of " + std::to_string(cargo.total()) + " fields at " + own_.title());
  comm.together([&] { order_stage_->reserve(cargo); });
  table_ = make_transposer(plan.options.exchange, comm, plan.distribution, cell_bytes);
  table_fields_ = cargo.total();
}

template <class Real>
template <class Work>
void SphereTransform<Real>::for_each_ring(Map map, const Cargo& cargo, const Work& work) {
  // A thread takes runs of rings, since each ring prefetches the next.
  const Range rings = own_.rings();
  const Index runs = std::min<Index>(rings.size(), 32 * own_.threads());
  parallel_for(runs, own_.threads(), [&](Index i, int thread) {
    const Range run = part_of(rings, i, runs);
    for (const Family family : kFamilies) {
      const typename RingStage<Real>::Pass pass{map, cargo, family, *table_};
      for (Index ring = run.begin; ring < run.end && pass.fields() > 0; ++ring) {
        work(pass, ring, ring_scratch_[thread].data());
      }
    }
  });
  clock_.charge(Stage::ring_fft);
}

// A stage's time is the mean over the threads.
template <class Real>
void SphereTransform<Real>::report(StageSeconds* seconds) {
  const auto hand_over = [&](StageClock& clock, double share) {
    if (seconds != nullptr) clock.seconds.add_to(*seconds, share);
    clock.seconds = {};
  };
  for (auto& bench : order_stage_->benches()) hand_over(bench.clock, 1.0 / own_.threads());
  hand_over(clock_, 1);
}

template <class Real>
void SphereTransform<Real>::to_values(Map map, const SpectralSet<const Real>& spectral,
                                      const ValuesSet<Real>& values, StageSeconds* seconds) {
  const Cargo cargo = begin(Call::to_values, map, spectral, values);
  if (cargo.total() == 0) return;
  const ValuesSet<Real> on_rings = host_points_ ? host_points_->staged(values) : values;
  order_stage_->descend(
      map, cargo, spectral,
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>& bench) {
        route_->to_rings(map, batch.block, chain, panels, bench);
      },
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>& bench) {
        Fold<Real>(batch, cargo, ring_orders_->of(map, batch.family),
                   route_->first_ring(batch.block), *table_)
            .unfold(halves);
        bench.clock.charge(Stage::fold);
      });
  clock_.start();
  table_->to_rings();
  clock_.charge(Stage::exchange);
  for_each_ring(map, cargo, [&](const auto& pass, Index ring, Complex* scratch) {
    ring_stage_->to_values(pass, ring, on_rings, scratch);
  });
  if (host_points_) host_points_->to_host(values);
  clock_.charge(Stage::exchange);
  report(seconds);
}

template <class Real>
void SphereTransform<Real>::to_spectral(Map map, const ValuesSet<const Real>& values,
                                        const SpectralSet<Real>& spectral, StageSeconds* seconds) {
  const Cargo cargo = begin(Call::to_spectral, map, spectral, values);
  if (cargo.total() == 0) return;
  clock_.start();
  const ValuesSet<const Real> on_rings = host_points_ ? host_points_->from_host(values) : values;
  clock_.charge(Stage::exchange);
  for_each_ring(map, cargo, [&](const auto& pass, Index ring, Complex* scratch) {
    ring_stage_->to_orders(pass, ring, on_rings, scratch);
  });
  table_->to_orders();
  clock_.charge(Stage::exchange);
  order_stage_->ascend(
      map, cargo,
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>& bench) {
        Fold<Real>(batch, cargo, ring_orders_->of(map, batch.family),
                   route_->first_ring(batch.block), *table_)
            .fold(halves);
        bench.clock.charge(Stage::fold);
      },
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>& bench) {
        route_->from_rings(map, batch.block, chain, panels, bench);
      },
      spectral);
  report(seconds);
}

template <class Real>
Cargo SphereTransform<Real>::begin_fourier(Call call, Map map, SpectralView<const Real> spectral,
                                           SpectralView<const Real> fourier) {
  const Blueprint& plan = own_.blueprint();
  const Cargo cargo{{spectral.fields(), 0, 0}};
  own_.begin(call, {static_cast<Index>(map), spectral.fields()}, [&] {
    check_shape("spectral", spectral, spectral.fields(), own_.spectral_size());
    check_shape("Fourier", fourier, spectral.fields(), own_.fourier_size());
  });
  if (!dyadic_) {
    const Estimate best = CostModel(plan.grid, plan.truncation, plan.tuning, sizeof(Real))
                              .candidates({.route = Route::dyadic})
                              .front();
    require_memory(own_.comm(), bytes() + best.bytes / own_.comm().size(),
                   "the Fourier series at " + own_.title());
    dyadic_ = std::make_shared<DyadicRoute<Real>>(
        plan, sphere_skeleton(plan.truncation, best.width), own_.comm());
  }
  const auto make_room = [&] {
    if (!fourier_stage_)
      fourier_stage_.emplace(own_.held(), dyadic_->skeleton(), *dyadic_, plan.options);
    fourier_stage_->reserve(cargo);
  };
  own_.comm().together(std::cref(make_room));
  return cargo;
}

template <class Real>
void SphereTransform<Real>::to_fourier(Map map, SpectralView<const Real> spectral,
                                       SpectralView<Real> fourier) {
  const Cargo cargo = begin_fourier(Call::to_fourier, map, spectral, fourier);
  fourier_stage_->descend(
      map, cargo, {.scalars = spectral},
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>&) {
        dyadic_->to_fourier(map, batch.block, chain, panels);
      },
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>&) {
        unpack(batch, SeriesKind::fourier, halves, fourier);
      });
}

template <class Real>
void SphereTransform<Real>::from_fourier(Map map, SpectralView<const Real> fourier,
                                         SpectralView<Real> spectral) {
  const Cargo cargo = begin_fourier(Call::from_fourier, map, spectral, fourier);
  fourier_stage_->ascend(
      map, cargo,
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>&) {
        pack(batch, SeriesKind::fourier, fourier, halves);
      },
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>&) {
        dyadic_->from_fourier(map, batch.block, chain, panels);
      },
      {.scalars = spectral});
}

template class SphereTransform<double>;
template class SphereTransform<float>;

}  // namespace sagitta
