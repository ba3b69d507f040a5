#include "transform/transpose/transpose_stage.hpp"

#include "mpi/require_memory.hpp"

namespace sagitta {

double transposition_bytes(const PlanChoices& choices, int rank, Index series) {
  if (choices.is_idle(rank)) return 0;
  return transposer_bytes(choices.options.exchange, choices.distribution, choices.order_set(rank),
                          series * choices.cell_bytes());
}

template <class Real>
TransposeStage<Real>::TransposeStage(const PlanChoices& choices, const Communicator& comm,
                                     const HeldOrders& held)
    : choices_(&choices),
      comm_(&comm),
      field_set_(comm.split(choices.is_idle(comm.rank()) ? -1 : choices.field_set(comm.rank()))),
      spans_nodes_(comm.node().size() < comm.size()) {
  const Distribution& distribution = choices.distribution;
  for (const Range orders : distribution.windows) {
    Window& window =
        windows_.emplace_back(Window{{choices, choices.rings_of(comm.rank()), orders}});
    for (Index ring = 0; ring < choices.geometry->rings(); ++ring) {
      const LiveSlots live = held.within(orders, distribution.highest_on(ring));
      for (std::vector<CellRow>& rows : window.rows) rows.push_back({nullptr, live});
      window.cells += live.size();
    }
  }
}

template <class Real>
void TransposeStage<Real>::reserve(const FieldSplit& split, double other_bytes) {
  const Index series = split.most_series();
  const Index buffers = overlaps() ? std::min<Index>(split.batches(), 2) : 1;
  if (series > capacity_ || buffers > buffer_count_) {
    grow(std::max(series, capacity_), std::max(buffers, buffer_count_), other_bytes);
  }
  if (choices_->options.exchange == Exchange::fftw) {
    // FFTW plans for each new size, and that can fail.
    const Index own = split.share(choices_->field_set(comm_->rank())).series.total();
    comm_->together([&] {
      if (field_set_)
        field_set_->together([&] { buffers_[0]->resize(own * choices_->cell_bytes(), 0); });
    });
  }
}

template <class Real>
void TransposeStage<Real>::grow(Index series, Index buffers, double other_bytes) {
  buffers_ = {};
  buffer_count_ = capacity_ = 0;
  comm_->together([&] {
    require_memory(*comm_,
                   other_bytes + buffers * transposition_bytes(*choices_, comm_->rank(), series),
                   "a transform at " + choices_->geometry->title + ", in batches of " +
                       std::to_string(series) + " fields,");
    if (!field_set_) return;
    field_set_->together([&] {
      for (Index i = 0; i < buffers; ++i) {
        buffers_[i] =
            make_transposer(choices_->options.exchange, *field_set_, choices_->distribution,
                            series * choices_->cell_bytes(), choices_->options.threads);
      }
    });
  });
  buffer_count_ = buffers;
  capacity_ = series;
}

template <class Real>
void TransposeStage<Real>::open(const Batch& batch) {
  if (batch.empty()) return;
  buffer(batch).resize(batch.series.total() * choices_->cell_bytes(), batch.window);
  std::vector<CellRow>& rows = windows_[batch.window].rows[turn(batch)];
  for (Index ring = 0; ring < ssize(rows); ++ring) rows[ring].cells = buffer(batch).by_order(ring);
}

template <class Real>
void TransposeStage<Real>::start(const Batch& batch, Side to) {
  if (!batch.empty()) buffer(batch).start(to);
}

template <class Real>
void TransposeStage<Real>::finish(const Batch& batch) {
  if (!batch.empty()) buffer(batch).finish();
}

template <class Real>
Fold<Real> TransposeStage<Real>::fold_of(const Batch& batch, const PanelColumns& columns,
                                         Index first_ring) const {
  return {*choices_->geometry, columns,      batch, windows_[batch.window].rows[turn(batch)],
          first_ring,          writes(batch)};
}

template <class Real>
void TransposeStage<Real>::from_panels(const Batch& batch, const PanelColumns& columns,
                                       Index first_ring, ThreadScratch<Real>& scratch) const {
  fold_of(batch, columns, first_ring).unfold(scratch.series);
  scratch.clock.charge(Stage::fold);
  if (keep_moving(in_flight(batch))) scratch.clock.charge(Stage::exchange);
}

template <class Real>
void TransposeStage<Real>::to_panels(const Batch& batch, const PanelColumns& columns,
                                     Index first_ring, ThreadScratch<Real>& scratch) const {
  if (keep_moving(in_flight(batch))) scratch.clock.charge(Stage::exchange);
  fold_of(batch, columns, first_ring).fold(scratch.series);
  scratch.clock.charge(Stage::fold);
}

template <class Real>
RingCells<Real> TransposeStage<Real>::on_rings(const Batch& batch) const {
  return {batch,         choices_->bases().parts(), windows_[batch.window].ring_slots,
          buffer(batch), in_flight(batch),          writes(batch)};
}

template <class Real>
Writes TransposeStage<Real>::writes(const Batch& batch) const {
  return writes_for(1.0 * windows_[batch.window].cells * batch.series.total() *
                    choices_->cell_bytes());
}

template class TransposeStage<double>;
template class TransposeStage<float>;

}  // namespace sagitta
