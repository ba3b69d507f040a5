#include "plane/descent.hpp"

#include "plane/tier_costs.hpp"
#include "kernels/sweeps.hpp"
#include "mpi/shared_build.hpp"

namespace sagitta::domains {

Descent::Descent(const Tiers& tiers, Index width, bool with_tree, const Distribution& distribution,
                 const Communicator& comm, const Tuning& tuning, int threads)
    : tiers_(tiers),
      skeleton_(tiers.orders, width, tiers.period()),
      orders_(distribution.orders[comm.rank()]) {
  if (!with_tree) return;
  comm.together([&] { tree_.emplace(skeleton_, tiers.chains, indices(orders_)); });
  build_where_needed(
      comm, *tree_, [&](Range orders) { return users_of(distribution, orders); }, tuning, threads);
}

void Descent::reserve(Index fields, std::vector<Bench>& benches) {
  for (Bench& bench : benches) {
    bench.reserve_rows(std::max(footprint().panel_rows, tiers_.chains.front().lowest.size));
    bench.reserve_scratch(sweep_scratch(tiers_.rung(skeleton_.width()) + 1, kBatchColumns));
  }
  const Index each = fields * tiers_.parts();
  const Index width = batch_width(orders_.size() * each, ssize(benches));
  batches_.clear();
  for (Range held{0, orders_.begin}; held.end < orders_.end;) {
    held = overlap(skeleton_.orders_in(skeleton_.block_of(held.end)), orders_);
    for (const Index first : indices(overlap({held.begin, held.begin + tiers_.period()}, held))) {
      const Index columns = ceil_div(held.end - first, tiers_.period()) * each;
      for (Index c = 0; c < columns; c += width)
        batches_.push_back({first, {c, std::min(c + width, columns)}});
    }
  }
}

void Descent::run(const Call& call, const Ends& ends, const Transposer& cells,
                  std::vector<Bench>& benches) const {
  parallel_for(ssize(batches_), static_cast<int>(benches.size()),
               [&](Index i, int thread) { run(call, batches_[i], ends, cells, benches[thread]); });
}

void Descent::run(const Call& call, const Batch& batch, const Ends& ends, const Transposer& cells,
                  Bench& bench) const {
  const Index parts = tiers_.parts();
  const Index each = call.fields() * parts;
  const Index columns = batch.columns.size();
  const Index block = skeleton_.block_of(batch.first_order);
  const Index chain = batch.first_order % tiers_.period();
  const JacobiBasis anchor = skeleton_.anchor(block, tiers_.chains[chain]);
  const Pipeline& end = ends.at({tree_ ? 0 : block, chain});
  PanelPair<double> panels = bench.panels(columns);

  // Row steps[c] + n of column c holds its coefficient n.
  struct Column {
    Index field;
    Index first_place;  ///< that row 0 would have
    Index steps;
    bool imaginary;
    bool vanishes;
  };
  std::array<Column, kBatchColumns> series;
  std::array<double, kBatchColumns> steps;
  for (Index c = 0; c < panels.data.columns; ++c) {
    const Index column = batch.columns.begin + std::min(c, columns - 1);
    const Index order = batch.first_order + column / each * tiers_.period();
    const Index rungs = tiers_.rung(order) - skeleton_.anchor_rung(block, chain);
    const bool imaginary = column % parts == 1;
    series[c] = {column % each / parts, tiers_.offset(order) - tiers_.offset(orders_.begin) - rungs,
                 rungs, imaginary, imaginary && order == 0};
    steps[c] = rungs;
  }
  const auto entry = [&](const auto& array, Index row, Index c) -> auto& {
    const Column& column = series[c];
    return (column.imaginary ? *array.imag : array.real)(column.field, column.first_place + row);
  };
  const auto with_sign = [&](double x, Index row, Index c) {
    if (series[c].vanishes) return 0.0;
    return tiers_.alternates && (row - series[c].steps) % 2 == 1 ? -x : x;
  };
  const auto sweeps = [&] {
    return Sweeps<double>{anchor, std::span(steps).first(panels.data.columns), panels.data,
                          bench.scratch.data()};
  };
  const Index first_cell =
      slot_of(batch.first_order, orders_, tiers_.period()) * each + batch.columns.begin;
  const auto cells_on = [&](Index ring) {
    return reinterpret_cast<double*>(cells.by_order(ring)) + first_cell;
  };
  const Stage last =
      call.far == Space::series ? Stage::fourier : (tree_ ? Stage::latitudes : Stage::anchors);

  StageClock& clock = bench.clock;
  clock.start();
  if (call.down) {
    load(panels.data, anchor.size, columns, [&](Index row, Index c) {
      return row < series[c].steps ? 0 : with_sign(entry(call.in, row, c), row, c);
    });
    clock.charge(Stage::pack);
    sweep_down(sweeps());
    clock.charge(Stage::sweeps);
    if (tree_ && block > 0) {
      tree_->lower(block, chain, panels);
      clock.charge(Stage::arrows);
    }
    end.apply(panels);
    clock.charge(last);
    for (Index ring = 0; ring < end.outputs(); ++ring)
      std::copy_n(panels.data[ring], columns, cells_on(ring));
  } else {
    for (Index ring = 0; ring < end.outputs(); ++ring) {
      std::fill(std::copy_n(cells_on(ring), columns, panels.data[ring]),
                panels.data[ring] + panels.data.columns, 0.0);
    }
    clock.charge(Stage::pack);
    end.apply_transpose(panels);
    clock.charge(last);
    if (tree_ && block > 0) {
      tree_->raise(block, chain, panels);
      clock.charge(Stage::arrows);
    }
    sweep_up(sweeps());
    clock.charge(Stage::sweeps);
    by_lines({0, anchor.size}, columns, [&](Index row, Index c) {
      if (row >= series[c].steps) entry(call.out, row, c) = with_sign(panels.data[row][c], row, c);
    });
  }
  clock.charge(Stage::pack);
}

}  // namespace sagitta::domains
