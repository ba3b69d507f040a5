#include "transform/legendre/legendre_stage.hpp"

#include "mpi/shared_build.hpp"
#include "transform/legendre/block_list.hpp"
#include "transform/panel_loop.hpp"

namespace sagitta {

template <class Real>
LegendreStage<Real>::LegendreStage(const PlanChoices& choices, const Communicator& comm,
                                   const AtNodes& at_nodes,
                                   std::unique_ptr<ChainMap<Real>> chain_map,
                                   const LegendreStage* lender)
    : bases_(&choices.bases()),
      skeleton_(choices.skeleton()),
      arrows_(lender != nullptr ? lender->arrows_ : nullptr),
      chain_map_(std::move(chain_map)) {
  if (arrows_) return;
  SharedBuild builder(comm, choices.options.threads);
  const BlockList list = list_operators(choices, at_nodes);
  if (choices.options.route != Route::direct) {
    arrows_ =
        std::make_shared<ArrowTree<Real>>(skeleton_, bases_->chains(), list.build<Real>(builder));
    owns_arrows_ = true;
    return;
  }
  anchors_.emplace(list.build<Real>(builder), choices.estimate.blocks,
                   choices.geometry->panel_rings());
  for (Index block = 0; block < skeleton_.blocks() && !chain_map_; ++block) {
    const Index keeping = choices.geometry->first_ring_with(skeleton_.orders_in(block).begin);
    first_rings_.push_back(std::min(choices.estimate.blocks[block].first_ring, keeping));
  }
  quadratures_.build(choices, list, *anchors_, chain_map_.get(), scratch_sizes(), builder);
}

template <class Real>
void LegendreStage<Real>::to_rings(Map map, const PanelColumns& columns, Scratch& scratch) const {
  const Index block = columns.block;
  set_steps(columns, scratch);
  for (Index symmetry = 0; symmetry < bases_->symmetries(); ++symmetry) {
    const Index chain = bases_->chain_of(columns.anchor, symmetry);
    PanelPair<Real> panels{scratch.series[symmetry], scratch.spare};
    sweep(sweep_down, columns, chain, panels.data, scratch);
    scratch.clock.charge(Stage::sweeps);
    beyond_anchor(map, block, chain, panels, scratch);
    scratch.series[symmetry] = panels.data;
    scratch.spare = panels.spare;
  }
}

template <class Real>
void LegendreStage<Real>::from_rings(Map map, const PanelColumns& columns, Scratch& scratch) const {
  const Index block = columns.block;
  set_steps(columns, scratch);
  for (Index symmetry = 0; symmetry < bases_->symmetries(); ++symmetry) {
    const Index chain = bases_->chain_of(columns.anchor, symmetry);
    PanelPair<Real> panels{scratch.series[symmetry], scratch.spare};
    back_to_anchor(map, block, chain, panels, scratch);
    sweep(sweep_up, columns, chain, panels.data, scratch);
    scratch.clock.charge(Stage::sweeps);
    scratch.series[symmetry] = panels.data;
    scratch.spare = panels.spare;
  }
}

template <class Real>
void LegendreStage<Real>::beyond_anchor(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                        Scratch& scratch) const {
  if (map == Map::analysis && quadratures_.apply(block, chain, panels))
    return scratch.clock.charge(Stage::anchors);
  if (anchors_) {
    anchors_->evaluate(block, chain, panels);
    panels.data.clear({first_ring(block), anchors_->first_node(block)});
    scratch.clock.charge(Stage::anchors);
  } else {
    arrows_->lower(block, chain, panels);
    if (block > 0) scratch.clock.charge(Stage::arrows);
  }
  if (chain_map_) chain_map_->apply(map, chain, panels, scratch);
}

template <class Real>
void LegendreStage<Real>::back_to_anchor(Map map, Index block, Index chain, PanelPair<Real>& panels,
                                         Scratch& scratch) const {
  if (map == Map::analysis && quadratures_.apply_transpose(block, chain, panels))
    return scratch.clock.charge(Stage::anchors);
  if (chain_map_) chain_map_->apply_transpose(map, chain, panels, scratch);
  if (anchors_) {
    anchors_->evaluate_transpose(block, chain, panels);
    scratch.clock.charge(Stage::anchors);
  } else if (block > 0) {
    arrows_->raise(block, chain, panels);
    scratch.clock.charge(Stage::arrows);
  }
}

// The columns that pad the panel repeat the last one's steps.
template <class Real>
void LegendreStage<Real>::set_steps(const PanelColumns& columns, Scratch& scratch) const {
  const Index parts = bases_->parts();
  for (Index cell = 0; parts * cell < scratch.spare.columns; ++cell) {
    const Index steps = columns.steps(std::min(cell, columns.size() - 1));
    std::fill_n(&scratch.steps[parts * cell], parts, static_cast<Real>(steps));
  }
  if (columns.descends())
    std::reverse(&scratch.steps[0], &scratch.steps[0] + scratch.spare.columns);
}

// The kernels need steps that ascend.
template <class Real>
void LegendreStage<Real>::sweep(void (*kernel)(const Sweeps<Real>&), const PanelColumns& columns,
                                Index chain, Panel<Real> panel, Scratch& scratch) const {
  const JacobiBasis anchor = skeleton_.anchor(columns.block, bases_->chains()[chain]);
  const auto reverse_rows = [&, rows = columns.descends() ? anchor.size : 0] {
    for (Index row = 0; row < rows; ++row) std::reverse(panel[row], panel[row] + panel.columns);
  };
  reverse_rows();
  kernel({anchor,
          {scratch.steps.data(), static_cast<std::size_t>(panel.columns)},
          panel,
          scratch.carries.data()});
  reverse_rows();
}

template <class Real>
auto LegendreStage<Real>::scratch_sizes() const -> typename Scratch::Sizes {
  Footprint all = anchors_ ? anchors_->footprint() : arrows_->footprint();
  if (chain_map_) all += chain_map_->footprint();
  all += quadratures_.footprint();
  return {.rows = std::max(all.panel_rows, bases_->chains().front().lowest.size),
          .columns = kPanelColumns<Real>,
          .sweeps = sweep_scratch(bases_->rung(skeleton_.width()), kPanelColumns<Real>),
          .work = chain_map_ ? chain_map_->work_size() : 0};
}

template <class Real>
void LegendreStage<Real>::count_flops(Index order, StageTotals& flops) const {
  const Index block = skeleton_.block_of(order);
  const Index steps = bases_->rung(order) - skeleton_.anchor_rung(block, bases_->residue(order));
  flops[Stage::sweeps] += 4 * steps * (bases_->size(order) + bases_->symmetries() * steps / 2.0);
  for (Index symmetry = 0; symmetry < bases_->symmetries(); ++symmetry) {
    const Index chain = bases_->chain_of(order, symmetry);
    if (anchors_) flops[Stage::anchors] += anchors_->flops(block, chain);
    if (arrows_) flops[Stage::arrows] += arrows_->flops(block, chain);
    if (chain_map_) chain_map_->count_flops(chain, flops);
  }
}

template <class Real>
Index LegendreStage<Real>::bytes() const {
  return (anchors_ ? anchors_->footprint().bytes : 0) +
         (owns_arrows_ ? arrows_->footprint().bytes : 0) +
         (chain_map_ ? chain_map_->footprint().bytes : 0) + quadratures_.footprint().bytes;
}

template <class Real>
void LegendreStage<Real>::list(Tables& tables) {
  if (anchors_) anchors_->list(tables);
  if (owns_arrows_) arrows_->list(tables);
  if (chain_map_) chain_map_->list(tables);
  quadratures_.list(tables);
}

template class LegendreStage<double>;
template class LegendreStage<float>;

}  // namespace sagitta
