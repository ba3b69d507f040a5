#include "sphere/transform.hpp"

#include <string>

#include "parallel/require_memory.hpp"
#include "sphere/direct_route.hpp"

namespace sagitta {
namespace {

std::string title(const Blueprint& plan) {
  return 'T' + std::to_string(plan.truncation) + " on " + plan.grid.name();
}

void require_same_arguments(const Communicator& comm, const Blueprint& plan) {
  std::uint64_t grid_hash = 0;
  for (Index ring = 0; ring < plan.grid.rings(); ++ring) {
    grid_hash = grid_hash * 1000003 + plan.grid.ring_points(ring);
  }
  const Options& o = plan.options;
  comm.require_same(std::array{plan.truncation, plan.real_bytes},
                    "the truncation and the precision");
  comm.require_same(std::array{plan.grid.rings(), static_cast<Index>(plan.grid.latitude_kind()),
                               static_cast<Index>(grid_hash / 2)},
                    "the grid");
  comm.require_same(std::array{static_cast<Index>(o.route), o.block, o.memory_budget,
                               static_cast<Index>(o.anchor_form), static_cast<Index>(o.ring_limit),
                               static_cast<Index>(o.exchange)},
                    "the options");
}

template <class T>
void check_shape(const char* name, FieldsView<T> array, Index fields, Index size) {
  if (array.fields() != fields || array.size() != size || fields < 0) {
    throw Error(std::string("the ") + name + " array has the shape (" +
                std::to_string(array.fields()) + ", " + std::to_string(array.size()) +
                ") on a rank that needs (" + std::to_string(std::max<Index>(fields, 0)) + ", " +
                std::to_string(size) + ")");
  }
  if (array.data() == nullptr && fields > 0 && size > 0) {
    throw Error(std::string("the ") + name + " array is a null pointer");
  }
}

void report(StageClock& clock, double share, StageSeconds* seconds) {
  if (seconds != nullptr) clock.seconds.add_to(*seconds, share);
  clock.seconds = {};
}

/// A stage's time is the mean over the threads.
template <class Workspace>
void report(Workspace& space, StageSeconds* seconds) {
  auto& benches = space.orders.benches();
  for (auto& bench : benches) report(bench.clock, 1.0 / benches.size(), seconds);
  report(space.clock, 1, seconds);
}

}  // namespace

template <class Real>
SphereTransform<Real>::SphereTransform(const Grid& grid, Index truncation, MPI_Comm comm,
                                       const Options& options, const Tuning& tuning)
    : comm_(comm, options.message_limit) {
  comm_.together(
      [&] { blueprint_.emplace(grid, truncation, comm_.size(), options, tuning, sizeof(Real)); });
  const Blueprint& plan = *blueprint_;
  require_same_arguments(comm_, plan);
  // A plan that could not hold even one field is refused before the long build.
  const Index one_field =
      transposer_bytes(plan.options.exchange, plan.distribution, comm_.rank(), sizeof(Complex));
  require_memory(comm_, plan.bytes_on(comm_.rank()) + one_field, "a plan for " + title(plan));
  comm_.together([&] {
    ring_orders_ = ring_orders(plan.grid, truncation, options.ring_limit);
    fold_.emplace(plan.grid, ring_orders_);
    ring_stage_.emplace(plan, ring_orders_, comm_.rank());
  });
  if (plan.options.route == Route::direct) {
    route_ = std::make_shared<DirectRoute<Real>>(plan, comm_);
  } else {
    route_ = dyadic_ = std::make_shared<DyadicRoute<Real>>(plan, plan.skeleton(), comm_);
  }
}

template <class Real>
Index SphereTransform<Real>::values_size() const {
  return blueprint_->grid.ring_offset(rings().end) - blueprint_->grid.ring_offset(rings().begin);
}

template <class Real>
Index SphereTransform<Real>::bytes() const {
  const std::scoped_lock lock(mutex_);
  return route_->footprint().bytes + ring_stage_->bytes() +
         (dyadic_ && dyadic_ != route_ ? dyadic_->footprint().bytes : 0);
}

template <class Real>
std::map<std::string, double> SphereTransform<Real>::flops() const {
  const Skeleton skeleton = blueprint_->skeleton();
  StageTotals real_column;
  for (const Index order : indices(orders())) {
    const Index block = skeleton.block_of(order);
    const Index steps = skeleton.rung_of(order) - skeleton.anchor_rung(block, order % 2);
    real_column[Stage::sweeps] += 4.0 * steps * (blueprint_->truncation + 1 - order + steps);
    for (const bool antisymmetric : {false, true}) {
      route_->count_flops(block, chain_index(order % 2, antisymmetric), real_column);
    }
  }
  for (const Index length : ring_lengths(blueprint_->grid, rings())) {
    real_column[Stage::ring_fft] += 1.25 * length * std::log2(length);
  }
  std::map<std::string, double> named;
  real_column.add_to(named, 2);
  return named;
}

template <class Real>
template <class Spectral, class Other>
void SphereTransform<Real>::check(Call call, FieldsView<Spectral> spectral,
                                  FieldsView<Other> other) const {
  const auto check_locally = [&] {
    const bool on_grid = call == Call::synthesize || call == Call::analyze;
    check_shape("spectral", spectral, spectral.fields(), spectral_size());
    check_shape(on_grid ? "values" : "Fourier", other, spectral.fields(),
                on_grid ? values_size() : fourier_size());
    if (call == Call::analyze && !blueprint_->can_analyze()) {
      throw Error("analysis cannot give " + title(*blueprint_) + ", whose highest truncation is " +
                  std::to_string(blueprint_->grid.max_truncation()));
    }
  };
  comm_.together(std::ref(check_locally));
  comm_.require_same(std::array{static_cast<Index>(call), spectral.fields()},
                     "the call and its number of fields");
}

template <class Real>
OrderStage<Real> SphereTransform<Real>::order_stage(const Skeleton& skeleton,
                                                    const AnchorRoute<Real>& route,
                                                    Index fields) const {
  return {held(),
          skeleton,
          fields,
          blueprint_->options.threads,
          route.footprint().panel_rows,
          route.fft_scratch()};
}

template <class Real>
auto SphereTransform<Real>::workspace(Index fields) -> Workspace& {
  if (workspace_ && workspace_->fields == fields) return *workspace_;
  workspace_.reset();
  const Blueprint& plan = *blueprint_;
  const Index cell_bytes = fields * Index{sizeof(Complex)};
  const double arrays =
      static_cast<double>(fields) * sizeof(Real) * (2 * spectral_size() + values_size());
  const Index table =
      transposer_bytes(plan.options.exchange, plan.distribution, comm_.rank(), cell_bytes);
  require_memory(comm_, route_->footprint().bytes + arrays + table,
                 "a transform of " + std::to_string(fields) + " fields at " + title(plan));
  std::optional<Workspace> space;
  comm_.together([&] {
    space.emplace(Workspace{fields, order_stage(plan.skeleton(), *route_, fields), {}, {}, {}});
    for (int thread = 0; thread < plan.options.threads; ++thread) {
      space->ring_scratch.emplace_back(ring_stage_->scratch_size());
    }
  });
  space->table = make_transposer(plan.options.exchange, comm_, plan.distribution, cell_bytes);
  return workspace_.emplace(std::move(*space));
}

template <class Real>
template <class Work>
void SphereTransform<Real>::for_each_ring(Workspace& space, const Work& work) const {
  space.clock.start();
  // A thread takes runs of rings, since each ring prefetches the next.
  const int threads = blueprint_->options.threads;
  const Index runs = std::min<Index>(rings().size(), 32 * threads);
  parallel_for(runs, threads, [&](Index i, int thread) {
    const Range run = part_of(rings(), i, runs);
    for (Index ring = run.begin; ring < run.end; ++ring)
      work(ring, space.ring_scratch[thread].data());
  });
  space.clock.charge(Stage::ring_fft);
}

template <class Real>
void SphereTransform<Real>::synthesize(FieldsView<const Complex> spectral, FieldsView<Real> values,
                                       StageSeconds* seconds) {
  const std::scoped_lock lock(mutex_);
  check(Call::synthesize, spectral, values);
  if (spectral.fields() == 0) return;
  Workspace& space = workspace(spectral.fields());
  space.orders.descend(
      spectral,
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>& bench) {
        route_->to_rings(batch.block, chain, panels, bench);
      },
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>& bench) {
        fold_->unfold(batch, route_->first_ring(batch.block), halves, *space.table);
        bench.clock.charge(Stage::fold);
      });
  space.clock.start();
  space.table->to_rings();
  space.clock.charge(Stage::exchange);
  for_each_ring(space, [&](Index ring, Complex* scratch) {
    ring_stage_->synthesize(ring, *space.table, values, scratch);
  });
  report(space, seconds);
}

template <class Real>
void SphereTransform<Real>::analyze(FieldsView<const Real> values, FieldsView<Complex> spectral,
                                    StageSeconds* seconds) {
  const std::scoped_lock lock(mutex_);
  check(Call::analyze, spectral, values);
  if (spectral.fields() == 0) return;
  Workspace& space = workspace(spectral.fields());
  for_each_ring(space, [&](Index ring, Complex* scratch) {
    ring_stage_->analyze(ring, values, *space.table, scratch);
  });
  space.table->to_orders();
  space.clock.charge(Stage::exchange);
  space.orders.ascend(
      [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>& bench) {
        fold_->fold(batch, route_->first_ring(batch.block), *space.table, halves);
        bench.clock.charge(Stage::fold);
      },
      [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>& bench) {
        route_->from_rings(batch.block, chain, panels, bench);
      },
      spectral);
  report(space, seconds);
}

template <class Real>
OrderStage<Real> SphereTransform<Real>::prepare_fourier(Index fields) {
  if (!dyadic_) {
    const Blueprint& plan = *blueprint_;
    const Estimate best = CostModel(plan.grid, plan.truncation, plan.tuning, sizeof(Real))
                              .candidates({.route = Route::dyadic})
                              .front();
    dyadic_ = std::make_shared<DyadicRoute<Real>>(
        plan, sphere_skeleton(plan.truncation, best.width), comm_);
  }
  std::optional<OrderStage<Real>> stage;
  comm_.together([&] { stage.emplace(order_stage(dyadic_->skeleton(), *dyadic_, fields)); });
  return std::move(*stage);
}

template <class Real>
void SphereTransform<Real>::to_fourier(FieldsView<const Complex> spectral,
                                       FieldsView<Complex> fourier) {
  const std::scoped_lock lock(mutex_);
  check(Call::to_fourier, spectral, fourier);
  prepare_fourier(spectral.fields())
      .descend(
          spectral,
          [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>&) {
            dyadic_->to_fourier(batch.block, chain, panels);
          },
          [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>&) {
            unpack(batch, {SeriesLayout::Kind::fourier, held(), batch.parity}, halves, fourier);
          });
}

template <class Real>
void SphereTransform<Real>::from_fourier(FieldsView<const Complex> fourier,
                                         FieldsView<Complex> spectral) {
  const std::scoped_lock lock(mutex_);
  check(Call::from_fourier, spectral, fourier);
  prepare_fourier(spectral.fields())
      .ascend(
          [&](const Batch& batch, const Halves<Real>& halves, Workbench<Real>&) {
            pack(batch, {SeriesLayout::Kind::fourier, held(), batch.parity}, fourier, halves);
          },
          [&](const Batch& batch, Index chain, PanelPair<Real>& panels, Workbench<Real>&) {
            dyadic_->from_fourier(batch.block, chain, panels);
          },
          spectral);
}

template class SphereTransform<double>;
template class SphereTransform<float>;

}  // namespace sagitta
