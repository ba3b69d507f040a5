#pragma once

#include <memory>
#include <optional>

#include "connection/anchors.hpp"
#include "connection/arrow_tree.hpp"
#include "kernels/sweeps.hpp"
#include "mpi/communicator.hpp"
#include "plan/choices.hpp"
#include "transform/legendre/chain_map.hpp"
#include "transform/legendre/quadrature_tables.hpp"
#include "transform/panel_columns.hpp"

namespace sagitta {

/// The second stage: between a panel's series and their values on the rings.
///
///   direct route:             sweeps -> anchors -> the chain map, if there is one; or a quadrature
///   table for both dyadic and givens routes: sweeps -> arrows  -> the chain map
template <class Real>
class LegendreStage {
 public:
  using Scratch = ThreadScratch<Real>;

  /// Collective, within an agreement. Rank groups build the operators that this rank's orders pass.
  /// The direct route needs `at_nodes`. `lender`, if given, is a stage with the same tree and the
  /// same orders on every rank; its arrows, if it has any, then serve this one too.
  LegendreStage(const PlanChoices& choices, const Communicator& comm, const AtNodes& at_nodes,
                std::unique_ptr<ChainMap<Real>> chain_map, const LegendreStage* lender = nullptr);

  /// Only the rows from first_ring(columns) on are written.
  void to_rings(Map map, const PanelColumns& columns, Scratch& scratch) const;
  /// The transpose, which reads only those rows.
  void from_rings(Map map, const PanelColumns& columns, Scratch& scratch) const;
  Index first_ring(const PanelColumns& columns) const { return first_ring(columns.block); }

  typename Scratch::Sizes scratch_sizes() const;
  /// Adds those of synthesis on one real column of an order.
  void count_flops(Index order, StageTotals& flops) const;
  /// Both leave out what a lender holds.
  Index bytes() const;
  void list(Tables& tables);

 private:
  /// From a block's anchor to the rings, and the transpose.
  void beyond_anchor(Map map, Index block, Index chain, PanelPair<Real>& panels,
                     Scratch& scratch) const;
  void back_to_anchor(Map map, Index block, Index chain, PanelPair<Real>& panels,
                      Scratch& scratch) const;
  Index first_ring(Index block) const { return first_rings_.empty() ? 0 : first_rings_[block]; }
  /// Gives each column its number of sweeps.
  void set_steps(const PanelColumns& columns, Scratch& scratch) const;
  void sweep(void (*kernel)(const Sweeps<Real>&), const PanelColumns& columns, Index chain,
             Panel<Real> panel, Scratch& scratch) const;

  const OrderBases* bases_;
  Skeleton skeleton_;
  std::optional<Anchors<Real>> anchors_;
  std::vector<Index> first_rings_;  // of each block, if the anchors are the last step
  std::shared_ptr<ArrowTree<Real>> arrows_;
  bool owns_arrows_ = false;
  std::unique_ptr<ChainMap<Real>> chain_map_;
  QuadratureTables<Real> quadratures_;
};

}  // namespace sagitta
