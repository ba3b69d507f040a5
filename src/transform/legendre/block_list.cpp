#include "transform/legendre/block_list.hpp"

#include <map>

#include "connection/arrow_tree.hpp"

namespace sagitta {
namespace {

/// The ranks whose orders pass a block, by block and residue.
std::map<std::pair<Index, Index>, Members> rank_groups(const PlanChoices& choices) {
  const Skeleton skeleton = choices.skeleton();
  std::vector<Members> ranks(choices.order_sets());
  for (int rank = 0; rank < choices.ranks; ++rank) {
    if (!choices.is_idle(rank)) ranks[choices.order_set(rank)].push_back(rank);
  }
  std::map<std::pair<Index, Index>, Members> groups;
  for (const Members& set : ranks) {
    const auto join = [&](Index block, Index residue) {
      Members& group = groups[{block, residue}];
      const bool is_new = group.empty() || group.back() != set.back();
      if (is_new) group.insert(group.end(), set.begin(), set.end());
      return is_new;
    };
    for (const Index order : choices.bases_of(set.front())) {
      Index block = skeleton.block_of(order);
      while (join(block, choices.bases().residue(order)) && choices.options.route != Route::direct)
        block = Skeleton::parent(block);
    }
  }
  for (auto& [key, group] : groups) std::ranges::sort(group);
  return groups;
}

}  // namespace

BlockList list_operators(const PlanChoices& choices, const AtNodes& at_nodes) {
  const Skeleton skeleton = choices.skeleton();
  const Tuning& tuning = choices.tuning;
  const std::vector<Chain>& chains = choices.bases().chains();
  BlockList list;
  for (const auto& group : rank_groups(choices)) {
    const auto [block, residue] = group.first;
    for (Index c = 0; c < ssize(chains); ++c) {
      const JacobiBasis anchor = skeleton.anchor(block, chains[c]);
      if (chains[c].residue != residue || anchor.size <= 0) continue;
      Operator one{group.second, 0, Operator::Builders::team, tuning.compact, {}};
      if (choices.options.route == Route::direct) {
        const Estimate::Block& kind = choices.estimate.blocks[block];
        one.seconds = seconds_for_anchor(kind.form, anchor.size,
                                         choices.geometry->panel_rings() - kind.first_ring);
        one.circuit = [anchor, &kind, &at_nodes, &tuning](const Team& team) {
          return build_anchor(anchor, kind, at_nodes, tuning, team);
        };
      } else {
        const std::optional<Arrow> arrow = arrow_of(skeleton, block, chains[c]);
        if (!arrow) continue;
        one.seconds = seconds_for_eigenvectors(arrow->basis.size);
        one.circuit = [arrow, &tuning](const Team& team) {
          return build_arrow(*arrow, tuning, team);
        };
      }
      list.keys.emplace_back(block, c);
      list.operators.push_back(std::move(one));
    }
  }
  return list;
}

}  // namespace sagitta
