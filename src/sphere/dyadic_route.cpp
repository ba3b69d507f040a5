#include "sphere/dyadic_route.hpp"

#include "mpi/shared_build.hpp"

namespace sagitta {

template <class Real>
DyadicRoute<Real>::DyadicRoute(const PlanChoices& blueprint, const Skeleton& skeleton,
                               const Communicator& comm)
    : skeleton_(skeleton) {
  const int threads = blueprint.options.threads;
  comm.together([&] {
    arrows_.emplace(skeleton, sphere_chains(blueprint.truncation), blueprint.bases_of(comm.rank()));
    if (blueprint.orders_of(comm.rank()).empty()) return;
    meridian_.emplace(blueprint.grid, northern_hemisphere(blueprint.grid), blueprint.truncation,
                      blueprint.tuning, threads);
  });
  build_where_needed(
      comm, *arrows_, [&](Range orders) { return blueprint.users_of(orders); }, blueprint.tuning,
      threads);
}

template <class Real>
void DyadicRoute<Real>::to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                 ThreadScratch<Real>& bench) const {
  arrows_->lower(block, chain, panels);
  if (block > 0) bench.clock.charge(Stage::arrows);
  meridian_->to_rings(map, chain, panels, bench);
}

template <class Real>
void DyadicRoute<Real>::from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                   ThreadScratch<Real>& bench) const {
  meridian_->from_rings(map, chain, panels, bench);
  arrows_->raise(block, chain, panels);
  if (block > 0) bench.clock.charge(Stage::arrows);
}

template <class Real>
void DyadicRoute<Real>::to_fourier(Map map, Index block, Index chain,
                                   PanelPair<Real>& panels) const {
  arrows_->lower(block, chain, panels);
  meridian_->to_fourier(map, chain, panels);
}

template <class Real>
void DyadicRoute<Real>::from_fourier(Map map, Index block, Index chain,
                                     PanelPair<Real>& panels) const {
  meridian_->from_fourier(map, chain, panels);
  arrows_->raise(block, chain, panels);
}

template <class Real>
void DyadicRoute<Real>::count_flops(Index block, Index chain, StageTotals& flops) const {
  flops[Stage::arrows] += arrows_->flops(block, chain);
  flops[Stage::fourier] += meridian_->fourier_flops(chain);
}

template <class Real>
Footprint DyadicRoute<Real>::footprint() const {
  if (!meridian_) return {};
  return arrows_->footprint() += meridian_->footprint();
}

template class DyadicRoute<double>;
template class DyadicRoute<float>;

}  // namespace sagitta
