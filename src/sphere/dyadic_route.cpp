#include "sphere/dyadic_route.hpp"

#include "parallel/shared_build.hpp"

namespace sagitta {

template <class Real>
DyadicRoute<Real>::DyadicRoute(const Blueprint& blueprint, const Skeleton& skeleton,
                               const Communicator& comm)
    : skeleton_(skeleton) {
  const int threads = blueprint.options.threads;
  comm.together([&] {
    if (blueprint.orders_of(comm.rank()).empty()) return;
    arrows_.emplace(skeleton, sphere_chains(blueprint.truncation), blueprint.bases_of(comm.rank()));
    meridian_.emplace(blueprint.grid, northern_hemisphere(blueprint.grid), blueprint.truncation,
                      blueprint.tuning, threads);
  });
  for (int level = skeleton.levels() - 1; level >= 0; --level) {
    const std::vector<Index> blocks = skeleton.arrows_on(level);
    std::vector<Members> users(blocks.size());
    for (Index i = 0; i < ssize(blocks); ++i) {
      users[i] = blueprint.users_of(skeleton.orders_through(blocks[i]));
    }
    build_where_needed(comm, users, threads, [&](Index i, const Team& team) {
      arrows_->build(blocks[i], blueprint.tuning, team);
    });
  }
}

template <class Real>
void DyadicRoute<Real>::to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                 Workbench<Real>& bench) const {
  arrows_->lower(block, chain, panels);
  if (block > 0) bench.clock.charge(Stage::arrows);
  meridian_->to_rings(map, chain, panels, bench);
}

template <class Real>
void DyadicRoute<Real>::from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                   Workbench<Real>& bench) const {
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
  if (!arrows_) return {};
  return arrows_->footprint() += meridian_->footprint();
}

template class DyadicRoute<double>;
template class DyadicRoute<float>;

}  // namespace sagitta
