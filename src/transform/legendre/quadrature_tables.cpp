#include "transform/legendre/quadrature_tables.hpp"

#include <utility>

namespace sagitta {
namespace {

/// Function n on ring r, at n * rings + r.
template <class Real>
std::vector<double> weighted_functions(const Anchors<Real>& anchors, const ChainMap<Real>& map,
                                       Index block, Index chain, Index functions, Index rings,
                                       ThreadScratch<Real>& scratch) {
  constexpr Index width = 8 * kLine<Real>;
  std::vector<double> table(functions * rings);
  for (Index first = 0; first < functions; first += width) {
    const Index count = std::min(width, functions - first);
    scratch.open(count);
    PanelPair<Real> panels{scratch.series[0], scratch.spare};
    panels.data.clear({0, functions});
    for (Index c = 0; c < count; ++c) panels.data[first + c][c] = 1;
    anchors.evaluate(block, chain, panels);
    panels.data.clear({0, anchors.first_node(block)});
    map.apply(Map::analysis, chain, panels, scratch);
    for (Index c = 0; c < count; ++c) {
      for (Index r = 0; r < rings; ++r) table[(first + c) * rings + r] = panels.data[r][c];
    }
  }
  return table;
}

/// From `functions` coefficients to a range of rings.
Circuit table_of(const std::vector<double>& entries, Index functions, Range rings) {
  Circuit circuit(functions);
  const Circuit::Rows inputs = std::exchange(circuit.outputs(), {});
  for (Index first = rings.begin; first < rings.end; first += kTableBand) {
    const auto entry = [&](Index r, Index n) { return entries[n * rings.end + first + r]; };
    std::ranges::copy(circuit.product(std::min(kTableBand, rings.end - first), inputs, entry),
                      std::back_inserter(circuit.outputs()));
  }
  return circuit;
}

}  // namespace

template <class Real>
void QuadratureTables<Real>::build(const PlanChoices& choices, const BlockList& listed,
                                   const Anchors<Real>& anchors, const ChainMap<Real>* map,
                                   const typename ThreadScratch<Real>::Sizes& sizes,
                                   Builder& builder) {
  const Geometry& geometry = *choices.geometry;
  const Skeleton skeleton = choices.skeleton();
  first_rings_.resize(skeleton.blocks());
  BlockList list;
  for (Index i = 0; i < ssize(listed.keys); ++i) {
    const Index block = listed.keys[i].first;
    const Index chain = listed.keys[i].second;
    if (!choices.estimate.blocks[block].has_quadrature) continue;
    const Index order = skeleton.orders_in(block).begin;
    if (order > geometry.highest_spin())
      first_rings_[block] = geometry.first_ring_with(order, Map::analysis);
    const Range rings{first_rings_[block], geometry.panel_rings()};
    const Index functions = skeleton.anchor(block, geometry.bases.chains()[chain]).size;
    const auto circuit = [=, &anchors, &sizes](const Team&) {
      ThreadScratch<Real> scratch(0, sizes, 1);
      return table_of(
          weighted_functions(anchors, *map, block, chain, functions, rings.end, scratch), functions,
          rings);
    };
    list.keys.push_back(listed.keys[i]);
    list.operators.push_back({listed.operators[i].users, listed.operators[i].seconds,
                              Operator::Builders::one_user, false, circuit});
  }
  if (list.keys.empty()) return;
  tables_ = list.build<Real>(builder);
  for (const auto& [block, chain] : list.keys) {
    if (const Program<Real>* table = tables_.find(block, chain))
      rows_ = std::max(rows_, first_rings_[block] + table->panel_rows());
  }
}

template <class Real>
bool QuadratureTables<Real>::apply(Index block, Index chain, PanelPair<Real>& panels) const {
  const Program<Real>* table = tables_.find(block, chain);
  if (table == nullptr) return false;
  table->apply(panels.data, panels.spare.from(first_rings_[block]));
  panels.flip();
  panels.data.clear({0, first_rings_[block]});
  return true;
}

template <class Real>
bool QuadratureTables<Real>::apply_transpose(Index block, Index chain,
                                             PanelPair<Real>& panels) const {
  const Program<Real>* table = tables_.find(block, chain);
  if (table == nullptr) return false;
  table->apply_transpose(panels.data.from(first_rings_[block]), panels.spare);
  panels.flip();
  return true;
}

template class QuadratureTables<double>;
template class QuadratureTables<float>;

}  // namespace sagitta
