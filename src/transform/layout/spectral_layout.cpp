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
  const int sets = own.choices().options.field_sets;
  if (sets == 1) return;
  exchange_.emplace(own.comm(), holdings_of(own.held(), orders.bases()),
                    holdings_of(orders, orders.bases()), own.threads(), sets);
}

template <class Real>
void SpectralLayout<Real>::reserve(const Arrays<const Real>& host, const FieldSplit& split) {
  const Index rows = exchange_ ? exchange_->reserve(host, split) : 0;
  if (rows <= most_rows_) return;
  most_rows_ = 0;
  copy_ = {};
  comm_->together([&] { copy_ = Buffer<Real>(rows * size_); });
  most_rows_ = rows;
}

template <class Real>
Arrays<const Real> SpectralLayout<Real>::read(const Arrays<const Real>& host, const Batch& batch) {
  if (!exchange_) return slices(host, batch.fields);
  const Arrays<Real> copy = copy_for(host, batch);
  exchange_->move(Way::forward, exchange_->parts(host, host, copy),
                  exchange_->shares(host, *batch.split, batch.number));
  return copy;
}

template <class Real>
Arrays<Real> SpectralLayout<Real>::room(const Arrays<Real>& host, const Batch& batch) const {
  return exchange_ ? copy_for(host, batch) : slices(host, batch.fields);
}

template <class Real>
void SpectralLayout<Real>::write(const Arrays<Real>& host, const Batch& batch) {
  if (!exchange_) return;
  exchange_->move(Way::back, exchange_->parts(host, copy_for(host, batch), host),
                  exchange_->shares(host, *batch.split, batch.number));
}

template <class Real>
Arrays<Real> SpectralLayout<Real>::copy_for(const Arrays<const Real>& host,
                                            const Batch& batch) const {
  Arrays<Real> copy;
  Real* next = copy_.data();
  for_each_array(host, [&](ArrayId id) {
    const Index fields = batch.fields[kArrays[id].kind].size();
    Real* const first = std::exchange(next, next + host[id].parts() * fields * size_);
    copy[id] =
        host[id].is_complex()
            ? Array<Real>::of(SpectralView<Real>::from_parts(first, fields, size_, 2 * size_, 2, 1))
            : Array<Real>{{first, fields, size_}};
  });
  return copy;
}

template class SpectralLayout<double>;
template class SpectralLayout<float>;

}  // namespace sagitta
