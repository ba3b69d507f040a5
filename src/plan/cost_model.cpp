#include "plan/cost_model.hpp"

#include <algorithm>

namespace sagitta {
namespace {

class CostModel {
 public:
  CostModel(const Geometry& geometry, const Tuning& tuning, Index real_bytes)
      : geometry_(geometry),
        bases_(geometry.bases),
        prices_(tuning, real_bytes),
        real_bytes_(real_bytes),
        fft_bytes_(geometry.fft_bytes({0, geometry.rings()}, real_bytes)) {}

  Estimate estimate(Route route, Index width, AnchorForm form, bool compact) const {
    const Skeleton skeleton = geometry_.skeleton(width);
    const bool direct = route == Route::direct;
    const FactorCosts factors = geometry_.factor_costs(prices_, direct, compact);
    Estimate plan{route, skeleton.width(), compact, {}, {}};
    plan.last_bytes = factors.bytes;
    plan.last_flops = factors.flops;
    plan.bytes = factors.bytes + fft_bytes_;
    plan.time = factors.ring_time;
    for (Index block = 0; block < skeleton.blocks(); ++block) {
      const Range orders = skeleton.orders_in(block);
      plan.blocks.push_back(direct ? anchor(orders.begin, form, compact)
                                   : Estimate::Block{arrow(skeleton, block, compact)});
      Estimate::Block& last = plan.blocks.back();
      // The first block has a field's mean, which only the chain map keeps out of its roundings.
      last.has_quadrature =
          factors.is_quadrature && block > 0 && last.form == AnchorForm::table && !compact;
      if (last.has_quadrature) {
        last.own.bytes += prices_
                              .stored(2.0 * bases_.size(orders.begin) *
                                      (geometry_.panel_rings() - last.first_ring))
                              .bytes;
      }
      // An anchor serves only the residues in its block, and an arrow those of later blocks too.
      const Index residues = direct ? std::min(orders.size(), bases_.period()) : bases_.period();
      plan.bytes += residues * plan.blocks.back().own.bytes;
      const Range held = overlap(orders, {0, geometry_.orders});
      plan.operator_flops += bases_.parts() * held.size() * plan.path(block).flops;
      if (!held.empty()) add_order_times(plan, held, last.has_quadrature ? 0 : factors.column_time);
    }
    return plan;
  }

 private:
  /// Of each of an order's series.
  double rows_of(Index order) const { return 1.0 * bases_.size(order) / bases_.symmetries(); }

  OperatorCost arrow(const Skeleton& skeleton, Index block, bool compact) const {
    if (block == 0) return {};
    return prices_.arrow(rows_of(Skeleton::parent(block) * skeleton.width()), compact) *
           bases_.symmetries();
  }

  Estimate::Block anchor(Index order, AnchorForm form, bool compact) const {
    const AnchorReach reach = geometry_.reach(order);
    const OperatorCost fast =
        prices_.fast_evaluation(rows_of(order), reach.rings, compact) * bases_.symmetries();
    Estimate::Block block =
        Prices::anchor(prices_.stored(2 * reach.table_entries), fast, form, compact);
    block.first_ring = reach.first_ring;
    return block;
  }

  /// For the orders of the plan's last block, from the spectral arrays to the transposition.
  void add_order_times(Estimate& plan, Range orders, double chain_map_time) const {
    const Index filled = orders.size() * geometry_.usual_fields;
    const double columns = std::min(round_up(filled, 8), 1024 / real_bytes_);
    const double padding = 1.0 * round_up(filled, 64 / real_bytes_) / filled;
    const Index rings =
        bases_.symmetries() * (geometry_.panel_rings() - plan.blocks.back().first_ring);
    const double beyond_anchor = padding * Prices::path_time(plan, columns) + chain_map_time +
                                 Prices::kMove * (bases_.size(orders.begin) + rings);
    for (Index order = orders.begin; order < orders.end; ++order) {
      const double steps = bases_.raises() ? 1.0 * (order - orders.begin) / bases_.period() : 0;
      // Each sweep takes a row from each series.
      const double mean_rows = bases_.size(orders.begin) - bases_.symmetries() * steps / 2;
      const double sweeps = prices_.sweep_time(mean_rows, steps, columns);
      plan.time += plan.order_times.emplace_back(bases_.parts() * (sweeps + beyond_anchor));
      plan.sweep_flops += bases_.parts() * 4 * steps * mean_rows;
    }
  }

  const Geometry& geometry_;
  const OrderBases& bases_;
  Prices prices_;
  Index real_bytes_;
  double fft_bytes_;
};

}  // namespace

std::vector<Estimate> route_candidates(const Geometry& geometry, const Options& options,
                                       const Tuning& tuning, Index real_bytes) {
  // Without a connection to make, there is one route.
  const Options open = geometry.bases.raises() ? options
                                               : Options{.route = Route::givens,
                                                         .memory_budget = options.memory_budget};
  const CostModel model(geometry, tuning, real_bytes);
  const auto estimate = [&](Route route, Index width, bool compact) {
    return model.estimate(route, width, open.anchor_form, compact);
  };
  return compare_routes(geometry.basis_orders(), open, estimate, geometry.usual_fields);
}

}  // namespace sagitta
