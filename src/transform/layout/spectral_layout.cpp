#include "transform/layout/spectral_layout.hpp"

#include <utility>

namespace sagitta {

std::vector<Holding> holdings_of(const HeldOrders& held, const OrderBases& whole) {
  std::vector<Holding> holdings;
  for (const auto& [m, place, offset] : held.slots()) {
    if (m < whole.orders()) holdings.push_back({{whole.offset(m), whole.offset(m + 1)}, offset});
  }
  return holdings;
}

template <class Real>
SpectralLayout<Real>::SpectralLayout(const LocalPart& own, const HeldOrders& orders)
    : comm_(&own.comm()), size_(orders.spectral_size()) {
  if (!own.choices().copies_spectra()) return;
  exchange_.emplace(own.comm(),
                    Matching(own.comm(), holdings_of(own.held(), orders.bases()),
                             holdings_of(orders, orders.bases())),
                    own.threads(), own.choices().options.field_sets);
}

template <class Real>
template <class Number>
void SpectralLayout<Real>::reserve(const FieldLists<Number>& host, const FieldSplit& split) {
  if (!exchange_) return;
  const Index rows = std::max(exchange_->reserve(host, split), most_rows_);
  const Index fields = std::max(split.most([](const FieldShare& some) {
    return std::ranges::max(some.fields, {}, &Range::size).size();
  }),
                                most_fields_);
  if (rows == most_rows_ && fields == most_fields_) return;
  most_rows_ = most_fields_ = 0;
  copy_ = {};
  comm_->together([&] {
    copy_ = Buffer<Real>(rows * size_);
    to_read_.reserve(fields);
    to_write_.reserve(fields);
  });
  most_rows_ = rows;
  most_fields_ = fields;
}

template <class Real>
FieldLists<const Real> SpectralLayout<Real>::read(const FieldLists<const Real>& host,
                                                  const Batch& batch) {
  if (!exchange_) return host.slice(batch.fields);
  move<Way::forward>(host, batch);
  return list_copy(host, batch, to_read_);
}

template <class Real>
FieldLists<Real> SpectralLayout<Real>::room(const FieldLists<Real>& host, const Batch& batch,
                                            bool adds) {
  if (!exchange_) return host.slice(batch.fields);
  if (adds) move<Way::forward>(host, batch);
  return list_copy(host, batch, to_write_);
}

template <class Real>
void SpectralLayout<Real>::write(const FieldLists<Real>& host, const Batch& batch) {
  if (exchange_) move<Way::back>(host, batch);
}

template <class Real>
template <Way way, class Host>
void SpectralLayout<Real>::move(const FieldLists<Host>& host, const Batch& batch) {
  exchange_->template choose<way>(host, *batch.split, batch.number,
                                  list_copy(host, batch, to_write_));
  exchange_->move(way, exchange_->shares());
}

template <class Real>
template <class Host, class Number>
FieldLists<Number> SpectralLayout<Real>::list_copy(const FieldLists<Host>& host, const Batch& batch,
                                                   FieldTable<Number>& table) const {
  const FieldLists<Host> some = host.slice(batch.fields);
  table.clear();
  Number* next = copy_.data();
  for (int id = 0; id < kArrayIds; ++id) {
    for (Index f = 0; f < ssize(some[id]); ++f) {
      if (!some[id][f].exists()) continue;
      Number* const first = std::exchange(next, next + some[id][f].parts() * size_);
      table.set(id, ssize(some[id]), f,
                some[id][f].is_complex() ? Array<Number>::of(SpectralView<Number>::from_parts(
                                               first, 1, size_, 2 * size_, 2, 1))
                                         : Array<Number>{{first, 1, size_}});
    }
  }
  return table.lists();
}

template void SpectralLayout<double>::reserve(const FieldLists<double>&, const FieldSplit&);
template void SpectralLayout<double>::reserve(const FieldLists<const double>&, const FieldSplit&);
template void SpectralLayout<float>::reserve(const FieldLists<float>&, const FieldSplit&);
template void SpectralLayout<float>::reserve(const FieldLists<const float>&, const FieldSplit&);
template class SpectralLayout<double>;
template class SpectralLayout<float>;

}  // namespace sagitta
