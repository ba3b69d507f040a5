#include "sphere/direct_route.hpp"

#include "connection/evaluation.hpp"
#include "mpi/shared_build.hpp"

namespace sagitta {
namespace {

/// P(m,m) = sqrt((2m+1)!! / (2m)!!) sin^m t and P(m+1,m) = sqrt(2m+3) cos t P(m,m) start a chain.
Evaluation evaluation_of(const JacobiBasis& anchor, std::span<const DoubleDouble> colatitudes) {
  const auto order = static_cast<Index>(anchor.alpha.hi);
  const bool antisymmetric = anchor.beta > 0;
  DoubleDouble square = antisymmetric ? 2 * order + 3 : 1;
  for (Index m = 1; m <= order; ++m) square = square * (2 * m + 1) / (2 * m);
  const DoubleDouble norm = sqrt(square);
  Evaluation evaluation{anchor, {}, {}};
  for (const DoubleDouble colatitude : colatitudes) {
    const DoubleDouble sine = sin(colatitude);
    Tiny first{order == 0 ? 1 : 0};
    if (order > 0 && sine.hi != 0) first = Tiny::from_log(order * log(sine));
    first.value *= antisymmetric ? norm * cos(colatitude) : norm;
    evaluation.points.push_back(2 * sine * sine);
    evaluation.first.push_back(first);
  }
  return evaluation;
}

bool is_needed(const Skeleton& skeleton, Range orders, const Chain& chain) {
  return skeleton.meets(orders, chain) &&
         skeleton.anchor(skeleton.block_of(orders.begin), chain).size > 0;
}

}  // namespace

template <class Real>
DirectRoute<Real>::DirectRoute(const PlanChoices& blueprint, const Communicator& comm)
    : rings_(ceil_div(blueprint.grid.rings(), 2)) {
  const Grid& grid = blueprint.grid;
  const Skeleton skeleton = blueprint.skeleton();
  Hemisphere hemisphere;
  std::vector<Members> users;
  comm.together([&] {
    hemisphere = northern_hemisphere(grid);
    for (Index block = 0; block < skeleton.blocks(); ++block) {
      users.push_back(blueprint.users_of(skeleton.orders_in(block)));
      first_rings_.push_back(blueprint.estimate.blocks[block].first_ring);
    }
    for (const Index order : blueprint.bases_of(comm.rank())) {
      for (Index c = 0; c < kChains; ++c) {
        if (is_needed(skeleton, {order, order + 1}, sphere_chain(c, blueprint.truncation))) {
          anchors_.expect(skeleton.block_of(order), c);
        }
      }
    }
    if (grid.latitude_kind() != Grid::Latitudes::gaussian && blueprint.can_analyze() &&
        !blueprint.orders_of(comm.rank()).empty()) {
      meridian_.emplace(grid, hemisphere, blueprint.truncation, blueprint.tuning,
                        blueprint.options.threads);
    }
  });
  build_where_needed(comm, users, blueprint.options.threads, [&](Index block, const Team& team) {
    build(blueprint, hemisphere, block, team);
  });
}

template <class Real>
void DirectRoute<Real>::build(const PlanChoices& blueprint, const Hemisphere& hemisphere, Index block,
                              const Team& team) {
  const Skeleton skeleton = blueprint.skeleton();
  std::vector<Index> chains;
  std::vector<Evaluation> evaluations;
  team.each([&] {
    for (Index c = 0; c < kChains; ++c) {
      const Chain chain = sphere_chain(c, blueprint.truncation);
      if (is_needed(skeleton, skeleton.orders_in(block), chain)) chains.push_back(c);
    }
    evaluations.resize(chains.size());
    parallel_for(ssize(chains), team.threads(), [&](Index i, int) {
      evaluations[i] =
          evaluation_of(skeleton.anchor(block, sphere_chain(chains[i], blueprint.truncation)),
                        std::span(hemisphere.colatitudes).subspan(first_rings_[block]));
    });
  });
  const auto builder = blueprint.estimate.blocks[block].form == AnchorForm::table
                           ? build_tables
                           : build_fast_evaluations;
  anchors_.keep(block, chains, builder(evaluations, blueprint.tuning, team), blueprint.tuning,
                team);
}

template <class Real>
void DirectRoute<Real>::to_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                 ThreadScratch<Real>& bench) const {
  const Program<Real>* anchor = anchors_.find(block, chain);
  if (anchor != nullptr) anchor->apply(panels.data, panels.spare.from(first_rings_[block]));
  panels.flip();
  panels.data.clear({first_ring(block), anchor != nullptr ? first_rings_[block] : rings_});
  bench.clock.charge(Stage::anchors);
  if (meridian_ && map == Map::analysis) meridian_->make_exact(chain, true, panels, bench);
}

template <class Real>
void DirectRoute<Real>::from_rings(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                   ThreadScratch<Real>& bench) const {
  const Program<Real>* anchor = anchors_.find(block, chain);
  if (anchor == nullptr) return;
  if (meridian_ && map == Map::analysis) meridian_->make_exact(chain, false, panels, bench);
  anchor->apply_transpose(panels.data.from(first_rings_[block]), panels.spare);
  panels.flip();
  bench.clock.charge(Stage::anchors);
}

template <class Real>
void DirectRoute<Real>::count_flops(Index block, Index chain, StageTotals& flops) const {
  if (const auto* anchor = anchors_.find(block, chain)) flops[Stage::anchors] += anchor->flops();
}

template <class Real>
Footprint DirectRoute<Real>::footprint() const {
  Footprint total = anchors_.footprint();
  if (meridian_) total += meridian_->footprint();
  return total += {0, rings_};
}

template class DirectRoute<double>;
template class DirectRoute<float>;

}  // namespace sagitta
