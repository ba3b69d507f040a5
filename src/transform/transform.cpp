#include "transform/transform.hpp"

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"

namespace sagitta {

template <class Real>
void Transform<Real>::to_grid(Map map, const ArrayGroups<Real>& groups, StageSeconds* seconds,
                              const OrderHook<Real>& hook) {
  call_.assign({.call = Call::to_grid, .map = map, .has_hook = hook != nullptr}, groups);
  const FieldLists<const Real>& spectral = call_.in();
  const FieldLists<Real>& grid = call_.out();
  const auto send = [&](const Batch& batch) {
    const FieldLists<const Real> coefficients = spectral_layout_.read(spectral, batch);
    transpose_.open(batch);
    compute(batch, [&] {
      panels_.for_each(
          batch.series, batch.orders,
          [&](const PanelColumns& columns, Scratch& scratch) {
            spectral_.to_panels(map, columns, coefficients, scratch);
            legendre_.to_rings(map, columns, scratch);
            transpose_.from_panels(batch, columns, legendre_.first_ring(columns), scratch);
          },
          Families::at_once);
    });
    if (hook) {
      compute(batch, [&] {
        hook_.run(hook, call_.places(), transpose_, batch);
        clock_.charge(Stage::hook);
      });
    }
    transpose_.start(batch, Transposer::Side::rings);
  };
  const auto receive = [&](const Batch& batch) {
    transpose_.finish(batch);
    const RingPoints<Real> points = grid_layout_.room(grid, batch);
    compute(batch, [&] { rings_->to_points(transpose_.on_rings(batch), points); });
    grid_layout_.write(batch);
  };
  in_batches(map, reserve(spectral, grid, hook != nullptr), seconds, send, receive);
}

template <class Real>
void Transform<Real>::to_spectral(Map map, const ArrayGroups<Real>& groups, StageSeconds* seconds,
                                  bool adds) {
  call_.assign({.call = Call::to_spectral, .map = map, .adds = adds}, groups);
  const FieldLists<const Real>& grid = call_.in();
  const FieldLists<Real>& spectral = call_.out();
  const auto send = [&](const Batch& batch) {
    const RingPoints<const Real> points = grid_layout_.read(grid, batch);
    transpose_.open(batch);
    compute(batch, [&] { rings_->from_points(points, transpose_.on_rings(batch)); });
    transpose_.start(batch, Transposer::Side::orders);
  };
  const auto receive = [&](const Batch& batch) {
    transpose_.finish(batch);
    const FieldLists<Real> coefficients = spectral_layout_.room(spectral, batch, adds);
    compute(batch, [&] {
      panels_.for_each(
          batch.series, batch.orders, [&](const PanelColumns& columns, Scratch& scratch) {
            transpose_.to_panels(batch, columns, legendre_.first_ring(columns), scratch);
            legendre_.from_rings(map, columns, scratch);
            spectral_.from_panels(map, batch.series, columns, scratch, coefficients, adds);
          });
    });
    spectral_layout_.write(spectral, batch);
  };
  in_batches(map, reserve(spectral, grid, false), seconds, send, receive);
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
    const auto [fields, series] = split.share(choices.field_set(rank), number);
    return Batch{
        map,    &split,         number, fields, choices.is_idle(rank) ? SeriesCounts() : series,
        window, windows[window]};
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
template <class Spectral, class Values>
FieldSplit Transform<Real>::reserve(const FieldLists<Spectral>& spectral,
                                    const FieldLists<Values>& grid, bool has_hook) {
  const PlanChoices& choices = own_->choices();
  const FieldSplit split = choices.split(call_.sets(), {.grid_rows = grid.rows(),
                                                        .moved_points = grid_layout_.moved_points(),
                                                        .spans_nodes = transpose_.spans_nodes(),
                                                        .room = transpose_.capacity(),
                                                        .in_one_batch = has_hook});
  const double numbers =
      1.0 * spectral.rows() * own_->spectral_size() + 1.0 * grid.rows() * own_->values_size();
  transpose_.reserve(split, bytes() + numbers * sizeof(Real));
  if (has_hook) own_->comm().together([&] { hook_.reserve(ssize(call_.places())); });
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
      call_(own),
      spectral_(own.choices()),
      legendre_(own.choices(), own.comm(), factors.at_nodes(),
                factors.chain_map(own.choices(), own.comm()), lender),
      hook_(own.choices(), orders_),
      transpose_(own.choices(), own.comm(), orders_),
      rings_(factors.ring_stage(own.choices(), own.comm())),
      spectral_layout_(own, orders_),
      grid_layout_(own),
      panels_(orders_, own.choices().skeleton(), legendre_.scratch_sizes(), own.threads(),
              own.geometry().families) {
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
