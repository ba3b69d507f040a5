#include "transform/transform.hpp"

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"
#include "transform/call_check.hpp"

namespace sagitta {

template <class Real>
void Transform<Real>::to_grid(Map map, const Arrays<const Real>& spectral, const Arrays<Real>& grid,
                              StageSeconds* seconds) {
  const auto send = [&](const Batch& batch) {
    const Arrays<const Real> coefficients = spectral_layout_.read(spectral, batch);
    transpose_.open(batch);
    compute(batch, [&] {
      panels_.for_each(
          batch.series, batch.orders, [&](const PanelColumns& columns, Scratch& scratch) {
            spectral_.to_panels(map, columns, coefficients, scratch);
            legendre_.to_rings(map, columns, scratch);
            transpose_.from_panels(batch, columns, legendre_.first_ring(columns), scratch);
          });
    });
    transpose_.start(batch, Transposer::Side::rings);
  };
  const auto receive = [&](const Batch& batch) {
    transpose_.finish(batch);
    const RingPoints<Real> points = grid_layout_.room(grid, batch);
    compute(batch, [&] { rings_->to_points(transpose_.on_rings(batch), points); });
    grid_layout_.write(grid, batch);
  };
  in_batches(map, begin(Call::to_grid, map, spectral, grid), seconds, send, receive);
}

template <class Real>
void Transform<Real>::to_spectral(Map map, const Arrays<const Real>& grid,
                                  const Arrays<Real>& spectral, StageSeconds* seconds) {
  const auto send = [&](const Batch& batch) {
    const RingPoints<const Real> points = grid_layout_.read(grid, batch);
    transpose_.open(batch);
    compute(batch, [&] { rings_->from_points(points, transpose_.on_rings(batch)); });
    transpose_.start(batch, Transposer::Side::orders);
    grid_layout_.ask_for_next(grid, batch);
  };
  const auto receive = [&](const Batch& batch) {
    transpose_.finish(batch);
    compute(batch, [&] {
      const Arrays<Real> coefficients = spectral_layout_.room(spectral, batch);
      panels_.for_each(
          batch.series, batch.orders, [&](const PanelColumns& columns, Scratch& scratch) {
            transpose_.to_panels(batch, columns, legendre_.first_ring(columns), scratch);
            legendre_.from_rings(map, columns, scratch);
            spectral_.from_panels(map, batch.series, columns, scratch, coefficients);
          });
    });
    spectral_layout_.write(spectral, batch);
  };
  in_batches(map, begin(Call::to_spectral, map, spectral, grid), seconds, send, receive);
}

template <class Real>
template <class Send, class Receive>
void Transform<Real>::in_batches(Map map, const FieldSplit& split, StageSeconds* seconds,
                                 const Send& send, const Receive& receive) {
  const PlanChoices& choices = own_->choices();
  const int rank = own_->comm().rank();
  const std::vector<Range>& windows = choices.distribution.windows;
  const Index turns = split.batches() * ssize(windows);
  const auto batch = [&](Index turn) {
    const Index number = turn / ssize(windows);
    const Index window = turn % ssize(windows);
    const FieldRanges fields = split.fields_of(choices.field_set(rank), number);
    const SeriesCounts series = choices.is_idle(rank) ? SeriesCounts() : split.series_of(fields);
    return Batch{map, &split, number, fields, series, window, windows[window]};
  };
  failure_ = nullptr;
  clock_.start();
  const Index lead = transpose_.overlaps() ? 1 : 0;
  for (Index next = 0; next < turns + lead; ++next) {
    if (next < turns) send(batch(next));
    if (next >= lead) receive(batch(next - lead));
  }
  clock_.charge(Stage::exchange);

  own_->comm().together([&] {
    panels_.report(seconds);
    rings_->report(seconds);
    clock_.hand_over(seconds, 1);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  });
}

template <class Real>
void Transform<Real>::compute(const Batch& batch, Work work) {
  if (batch.empty() || failure_) return;
  clock_.charge(Stage::exchange);
  try {
    work();
  } catch (...) {
    failure_ = std::current_exception();
  }
  clock_.start();
}

template <class Real>
FieldSplit Transform<Real>::begin(Call call, Map map, const Arrays<const Real>& spectral,
                                  const Arrays<const Real>& grid) {
  const SeriesCounts series = check_call(*own_, call, map, spectral, grid);
  const FieldSplit split =
      own_->choices().split(series, {.spectral_rows = rows_of(spectral),
                                     .grid_rows = rows_of(grid),
                                     .moves_points = grid_layout_.moves_points(),
                                     .room = transpose_.capacity()});
  const Index numbers = orders_.bases().parts() * own_->spectral_size() + own_->values_size();
  transpose_.reserve(split, bytes() + 1.0 * series.total() * numbers * sizeof(Real));
  if (const Index most = split.most_series(); most > most_series_) {
    own_->comm().together([&] { panels_.reserve(most); });
    most_series_ = most;
  }
  spectral_layout_.reserve(spectral, split);
  grid_layout_.reserve(grid, split);
  return split;
}

void require_room_for_plan(const LocalPart& own) {
  const int rank = own.comm().rank();
  require_memory(own.comm(),
                 own.choices().bytes_on(rank) + transposition_bytes(own.choices(), rank, 1),
                 "a plan for " + own.geometry().title);
}

template <class Real>
Transform<Real>::Transform(const LocalPart& own, const Factors<Real>& factors,
                           const LegendreStage<Real>* lender)
    : own_(&own),
      orders_(own.choices().orders_of(own.comm().rank()), own.choices().bases()),
      spectral_(own.choices()),
      legendre_(own.choices(), own.comm(), factors.at_nodes(),
                factors.chain_map(own.choices(), own.comm()), lender),
      transpose_(own.choices(), own.comm(), orders_),
      rings_(factors.ring_stage(own.choices(), own.comm())),
      spectral_layout_(own, orders_),
      grid_layout_(own),
      panels_(orders_, own.choices().skeleton(), legendre_.scratch_sizes(), own.threads()) {
  Tables tables;
  legendre_.list(tables);
  rings_->list(tables);
  used_bytes_ = legendre_.bytes() + rings_->bytes();
  borrowed_bytes_ = share_on_node(own.comm(), tables);
}

template <class Real>
std::map<std::string, double> Transform<Real>::flops() const {
  StageTotals of_column;
  for (const HeldOrders::Slot& slot : orders_.slots()) legendre_.count_flops(slot.order, of_column);
  StageTotals of_field;
  rings_->count_flops(of_field);
  const double share = 1.0 / own_->choices().options.field_sets;
  std::map<std::string, double> named;
  of_column.add_to(named, orders_.bases().parts() * share);
  of_field.add_to(named, share);
  return named;
}

template class Transform<double>;
template class Transform<float>;

}  // namespace sagitta
