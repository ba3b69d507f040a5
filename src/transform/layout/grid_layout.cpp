#include "transform/layout/grid_layout.hpp"

#include <numeric>

namespace sagitta {

template <class Real>
GridLayout<Real>::GridLayout(const LocalPart& own) {
  const int rank = own.comm().rank();
  const int sets = own.choices().options.field_sets;
  const Range rings = own.choices().rings_of(rank);
  size_ = own.geometry().points_of(rings).size();
  if (sets > 1 || own.has_host_points()) {
    // The rings' side has no array, so a point's place there is its number.
    std::vector<Holding> on_rings;
    for (const Range run : own.geometry().runs_of(rings)) on_rings.push_back({run, run.begin});
    const Matching matching(own.comm(), in_turn(own.points()), on_rings);
    for (const std::vector<Index>* totals : {&matching.first.totals, &matching.second.totals})
      moved_points_ += std::reduce(totals->begin(), totals->end());
    own.comm().reduce({&moved_points_, 1}, MPI_MAX);
    turns_.reserve(2);
    while (turns_.size() < 2) turns_.emplace_back(own.comm(), matching, own.threads(), sets);
    for (const auto& [peer, here, there] : matching.second.pieces) {
      if (peer != rank && (peers_.empty() || peers_.back() != peer)) peers_.push_back(peer);
      pieces_.push_back({here, peer == rank ? 0 : ssize(peers_), there});
    }
    std::ranges::sort(pieces_, {}, [](const PointPiece& piece) { return piece.points.begin; });
  } else {
    for (const auto& [run, place] : in_turn(own.points())) pieces_.push_back({run, 0, place});
  }
  messages_.resize(peers_.size());
}

template <class Real>
RingPoints<const Real> GridLayout<Real>::read(const FieldLists<const Real>& host,
                                              const Batch& batch) {
  if (turns_.empty()) return points_in(host, batch);
  if (batch.number == 0) ask_for(host, *batch.split, 0);
  if (!batch.is_last()) ask_for(host, *batch.split, batch.number + 1);
  exchange(batch.number).finish();
  return points_in(host, batch);
}

template <class Real>
void GridLayout<Real>::ask_for(const FieldLists<const Real>& host, const FieldSplit& split,
                               Index batch) {
  BatchExchange<Real>& messages = exchange(batch);
  messages.template choose<Way::forward>(host, split, batch);
  messages.open(messages.shares());
  messages.pack(messages.shares());
  messages.start(Way::forward);
}

template <class Real>
RingPoints<Real> GridLayout<Real>::room(const FieldLists<Real>& host, const Batch& batch) {
  if (turns_.empty()) return points_in(host, batch);
  BatchExchange<Real>& messages = exchange(batch.number);
  messages.template choose<Way::back>(host, *batch.split, batch.number);
  messages.open(messages.shares());
  return points_in(host, batch);
}

template <class Real>
void GridLayout<Real>::write(const Batch& batch) {
  if (turns_.empty()) return;
  exchange(batch.number).start(Way::back);
  if (batch.number > 0) deliver(batch.number - 1);
  if (batch.is_last()) deliver(batch.number);
}

template <class Real>
void GridLayout<Real>::deliver(Index batch) {
  BatchExchange<Real>& messages = exchange(batch);
  messages.finish();
  messages.unpack(messages.shares());
}

template <class Real>
template <class Number>
RingPoints<Number> GridLayout<Real>::points_in(const FieldLists<Number>& host, const Batch& batch) {
  RingPoints<Number> points{pieces_, host.slice(batch.fields), messages_, {}, writes_};
  Index rows = 0;
  for (int id = 0; id < kArrayIds; ++id) {
    for (Index part = 0, parts = points.host.parts(id); part < parts; ++part) {
      points.first_rows[id][part] = rows - points.host[id].front().before;
      rows += points.host.count(id);
    }
  }
  for (Index i = 0; i < ssize(peers_); ++i)
    messages_[i] = exchange(batch.number).message(peers_[i], rows);
  return points;
}

template class GridLayout<double>;
template class GridLayout<float>;

}  // namespace sagitta
