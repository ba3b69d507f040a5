#include "sphere/fourier_series.hpp"

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"
#include "support/views.hpp"

namespace sagitta {

template <class Real>
void FourierSeries<Real>::build() {
  const Communicator& comm = own_->comm();
  PlanChoices plan = own_->blueprint();
  plan.options.field_sets = 1;
  plan.deal_orders(comm.from_all(own_->orders()));
  // The bits depend on the tree, so a plan that has one keeps it.
  const Estimate best = plan.options.route != Route::direct
                            ? plan.estimate
                            : CostModel(plan.grid, plan.truncation, plan.tuning, sizeof(Real))
                                  .candidates({.route = Route::dyadic})
                                  .front();
  require_memory(comm, best.bytes / comm.size(), "the Fourier series at " + plan.title());
  const auto route =
      std::make_shared<DyadicRoute<Real>>(plan, sphere_skeleton(plan.truncation, best.width), comm);
  Tables tables;
  route->list(tables);
  bytes_ = route->footprint().bytes - share_on_node(comm, tables);
  route_ = route;
}

template <class Real>
SeriesCounts FourierSeries<Real>::begin(Call call, Map map, SpectralView<const Real> spectral,
                                 SpectralView<const Real> fourier) {
  const SeriesCounts cargo{{spectral.fields(), 0, 0}};
  own_->begin(call, {static_cast<Index>(map), spectral.fields()}, [&] {
    check_shape("spectral", spectral, spectral.fields(), own_->spectral_size());
    check_shape("Fourier", fourier, spectral.fields(), own_->fourier_size());
  });
  own_->comm().together([&] {
    if (!route_) build();
    if (!stage_)
      stage_.emplace(own_->held(), route_->skeleton(), *route_, own_->blueprint().options);
    stage_->reserve(cargo.total());
  });
  return cargo;
}

template <class Real>
void FourierSeries<Real>::to_fourier(Map map, SpectralView<const Real> spectral,
                                     SpectralView<Real> fourier) {
  const SeriesCounts cargo = begin(Call::to_fourier, map, spectral, fourier);
  own_->comm().together([&] {
    stage_->descend(
        map, cargo, {.scalars = spectral},
        [&](const Batch& batch, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>&) {
          route_->to_fourier(map, batch.block, chain, panels);
        },
        [&](const Batch& batch, const Halves<Real>& halves, ThreadScratch<Real>&) {
          unpack(batch, SeriesKind::fourier, halves, fourier);
        });
  });
}

template <class Real>
void FourierSeries<Real>::from_fourier(Map map, SpectralView<const Real> fourier,
                                       SpectralView<Real> spectral) {
  const SeriesCounts cargo = begin(Call::from_fourier, map, spectral, fourier);
  own_->comm().together([&] {
    stage_->ascend(
        map, cargo,
        [&](const Batch& batch, const Halves<Real>& halves, ThreadScratch<Real>&) {
          pack(batch, SeriesKind::fourier, fourier, halves);
        },
        [&](const Batch& batch, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>&) {
          route_->from_fourier(map, batch.block, chain, panels);
        },
        {.scalars = spectral});
  });
}

template class FourierSeries<double>;
template class FourierSeries<float>;

}  // namespace sagitta
