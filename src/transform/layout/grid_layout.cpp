#include "transform/layout/grid_layout.hpp"

#include <utility>

namespace sagitta {

template <class Real>
GridLayout<Real>::GridLayout(const LocalPart& own) {
  const int rank = own.comm().rank();
  const int sets = own.choices().options.field_sets;
  const Range points = own.geometry().points_of(own.choices().rings_of(rank));
  size_ = points.size();
  if (sets > 1 || own.has_host_points()) {
    exchange_.emplace(own.comm(), in_turn(own.points()), in_turn({&points, 1}), own.threads(),
                      sets);
    for (const auto& [peer, here, there] : exchange_->second_pieces()) {
      if (peer != rank && (peers_.empty() || peers_.back() != peer)) peers_.push_back(peer);
      pieces_.push_back({here, peer == rank ? 0 : ssize(peers_), there});
    }
    std::ranges::sort(pieces_, {}, [](const PointPiece& piece) { return piece.points.begin; });
  } else {
    pieces_.push_back({{0, size_}, 0, 0});
  }
  std::apply([&](auto&... lists) { (lists.resize(1 + peers_.size()), ...); }, holders_);
}

template <class Real>
void GridLayout<Real>::reserve(const Arrays<const Real>& host, const FieldSplit& split) {
  if (exchange_) exchange_->reserve(host, split);
  const Index rows = BatchExchange<Real>::rows_of(host, split.fields_of(0));
  writes_ = writes_for(1.0 * rows * size_ * sizeof(Real));
}

template <class Real>
RingPoints<const Real> GridLayout<Real>::read(const Arrays<const Real>& host, const Batch& batch) {
  if (batch.number == 0) ask_for(host, *batch.split, 0);
  if (exchange_) exchange_->finish();
  return points_in(host, batch);
}

template <class Real>
void GridLayout<Real>::ask_for_next(const Arrays<const Real>& host, const Batch& batch) {
  if (!batch.is_last()) ask_for(host, *batch.split, batch.number + 1);
}

template <class Real>
void GridLayout<Real>::ask_for(const Arrays<const Real>& host, const FieldSplit& split,
                               Index batch) {
  if (!exchange_) return;
  const std::span<const Range> shares = exchange_->shares(host, split, batch);
  exchange_->lay_out(shares);
  exchange_->pack(exchange_->parts(host, host, {}), shares);
  exchange_->start(Way::forward);
}

template <class Real>
RingPoints<Real> GridLayout<Real>::room(const Arrays<Real>& host, const Batch& batch) {
  if (exchange_) {
    if (batch.number > 0) deliver(host, *batch.split, batch.number - 1);
    exchange_->lay_out(exchange_->shares(host, *batch.split, batch.number));
  }
  return points_in(host, batch);
}

template <class Real>
void GridLayout<Real>::write(const Arrays<Real>& host, const Batch& batch) {
  if (!exchange_) return;
  exchange_->start(Way::back);
  if (batch.is_last()) deliver(host, *batch.split, batch.number);
}

template <class Real>
void GridLayout<Real>::deliver(const Arrays<Real>& host, const FieldSplit& split, Index batch) {
  exchange_->finish();
  exchange_->unpack(exchange_->parts(host, {}, host), exchange_->shares(host, split, batch));
}

template <class Real>
template <class Number>
RingPoints<Number> GridLayout<Real>::points_in(const Arrays<Number>& host, const Batch& batch) {
  auto& holders = std::get<std::vector<Arrays<Number>>>(holders_);
  const Arrays<Number>& own = holders.front() = slices(host, batch.fields);
  for (Index i = 0; i < ssize(peers_); ++i) {
    const ValuesView<Real> message =
        exchange_->message(peers_[i], BatchExchange<Real>::rows_of(host, batch.fields));
    Arrays<Number>& theirs = holders[i + 1];
    Index row = 0;
    for_each_array(own, [&](ArrayId id) {
      const auto next = [&] {
        return message.slice(std::exchange(row, row + own[id].fields()), own[id].fields());
      };
      theirs[id].real = next();
      if (own[id].is_complex()) theirs[id].imag = next();
    });
  }
  return {pieces_, holders, writes_};
}

template class GridLayout<double>;
template class GridLayout<float>;

}  // namespace sagitta
