#pragma once

#include <vector>

#include "sagitta/groups.hpp"
#include "support/threads.hpp"
#include "transform/call_fields.hpp"
#include "transform/transpose/transpose_stage.hpp"

namespace sagitta {

/// Shows a host's hook the cells of each order, before they leave for the rings' ranks.
template <class Real>
class HookStage {
 public:
  using Places = std::span<const typename CallFields<Real>::Place>;

  /// The arguments must outlive it.
  HookStage(const PlanChoices& choices, const HeldOrders& orders)
      : orders_(&orders), rings_(choices.geometry->rings()), tables_(choices.options.threads) {}

  /// Makes room for a call, so that `run` allocates nothing.
  void reserve(Index groups) {
    for (Table& table : tables_) table.reserve(rings_ * groups);
  }

  /// The batch has all fields of the rank.
  void run(const OrderHook<Real>& hook, Places places, const TransposeStage<Real>& transpose,
           const Batch& batch) {
    parallel_for(orders_->size(), static_cast<int>(tables_.size()), [&](Index slot, int thread) {
      const Index order = (*orders_)[slot].order;
      if (!batch.orders.contains(order)) return;
      const auto for_each_ring = [&](const auto& visit) {
        for (const Family& family : kFamilies) {
          const Index series = batch.series.of(family);
          if (series == 0) continue;
          const PanelColumns columns{orders_, &family, series,
                                     0,       0,       {slot * series, (slot + 1) * series}};
          const Fold<Real> fold = transpose.fold_of(batch, columns, 0);
          for (Index ring = 0; ring < rings_; ++ring) {
            const std::span<Real> cells = fold.cells_on(ring);
            if (!cells.empty()) visit(family, ring, cells);
          }
        }
      };
      Table& table = tables_[thread];
      table.assign(rings_ * ssize(places), {});
      for_each_ring([&](const Family& family, Index ring, std::span<Real> cells) {
        for (Index g = 0; g < ssize(places); ++g) {
          if (places[g].series.of(family) == 0) continue;
          table[ring * ssize(places) + g].*kMembers[family.number] =
              reinterpret_cast<std::complex<Real>*>(cells.data()) +
              places[g].first[family.kind] * family.series_per_field();
        }
      });
      hook(order, table);
      if (order > 0) return;
      // Order 0 of a real field is real, whatever the hook has made of it.
      for_each_ring([](const Family&, Index, std::span<Real> cells) {
        for (Index i = 1; i < ssize(cells); i += 2) cells[i] = 0;
      });
    });
  }

 private:
  using Coefficients = RingCoefficients<Real>;
  using Table = std::vector<Coefficients>;

  /// By family.
  static constexpr std::array<std::complex<Real> * Coefficients::*, kFamilies.size()> kMembers{
      &Coefficients::scalars, &Coefficients::winds, &Coefficients::scalars_north};

  const HeldOrders* orders_;
  Index rings_;
  std::vector<Table> tables_;  // for each thread
};

}  // namespace sagitta
