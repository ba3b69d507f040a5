#include "transform/legendre/quadrature_tables.hpp"

#include <utility>

#include "support/threads.hpp"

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

}  // namespace

template <class Real>
void QuadratureTables<Real>::build(const PlanChoices& choices, const Anchors<Real>& anchors,
                                   const ChainMap<Real>& map,
                                   const typename ThreadScratch<Real>::Sizes& sizes) {
  const Geometry& geometry = *choices.geometry;
  const Skeleton skeleton = choices.skeleton();
  std::vector<std::pair<Index, Index>> keys;
  for (Index block = 0; block < skeleton.blocks(); ++block) {
    if (!choices.estimate.blocks[block].has_quadrature) continue;
    const Index order = skeleton.orders_in(block).begin;
    for (Index chain = 0; chain < ssize(geometry.bases.chains()); ++chain) {
      if (!anchors.holds(block, chain)) continue;
      tables_[keys.emplace_back(block, chain)].first_ring =
          order > geometry.highest_spin() ? geometry.first_ring_with(order, Map::analysis) : 0;
    }
  }
  std::vector<ThreadScratch<Real>> scratch;
  for (int thread = 0; thread < choices.options.threads && !keys.empty(); ++thread)
    scratch.emplace_back(thread, sizes, 1);
  parallel_for(ssize(keys), choices.options.threads, [&](Index i, int thread) {
    const auto [block, chain] = keys[i];
    const Index functions = skeleton.anchor(block, geometry.bases.chains()[chain]).size;
    const Index rings = geometry.panel_rings();
    const std::vector<double> entries =
        weighted_functions(anchors, map, block, chain, functions, rings, scratch[thread]);
    Table& table = tables_.at(keys[i]);
    Circuit circuit(functions);
    const Circuit::Rows inputs = std::exchange(circuit.outputs(), {});
    for (Index first = table.first_ring; first < rings; first += kTableBand) {
      const auto entry = [&](Index r, Index n) { return entries[n * rings + first + r]; };
      std::ranges::copy(circuit.product(std::min(kTableBand, rings - first), inputs, entry),
                        std::back_inserter(circuit.outputs()));
    }
    table.program = Program<Real>(circuit);
  });
}

template <class Real>
bool QuadratureTables<Real>::apply(Index block, Index chain, PanelPair<Real>& panels) const {
  const auto place = tables_.find({block, chain});
  if (place == tables_.end()) return false;
  const auto& [first_ring, program] = place->second;
  program.apply(panels.data, panels.spare.from(first_ring));
  panels.flip();
  panels.data.clear({0, first_ring});
  return true;
}

template <class Real>
bool QuadratureTables<Real>::apply_transpose(Index block, Index chain,
                                             PanelPair<Real>& panels) const {
  const auto place = tables_.find({block, chain});
  if (place == tables_.end()) return false;
  const auto& [first_ring, program] = place->second;
  program.apply_transpose(panels.data.from(first_ring), panels.spare);
  panels.flip();
  return true;
}

template <class Real>
Footprint QuadratureTables<Real>::footprint() const {
  Footprint total;
  for (const auto& [key, table] : tables_) {
    const Footprint own = table.program.footprint();
    total += {own.bytes, table.first_ring + own.panel_rows};
  }
  return total;
}

template <class Real>
void QuadratureTables<Real>::list(Tables& tables) {
  for (auto& [key, table] : tables_) table.program.list(tables);
}

template class QuadratureTables<double>;
template class QuadratureTables<float>;

}  // namespace sagitta
