#include "transform/layout/layout_stage.hpp"

#include <utility>

namespace sagitta {
namespace {

/// Real arrays in a call, with a complex one as two.
constexpr Index kMostParts = 2 * kArrayIds;

template <class Real>
Index parts_of(const Array<Real>& array) {
  return array.is_complex() ? 2 : 1;
}

template <class Real>
Arrays<Real> slices(const Arrays<Real>& host, const Batch& batch) {
  const FieldRanges all = batch.split->fields_of(0, batch.number);
  Arrays<Real> slice;
  for_each_array(host, [&](ArrayId id) {
    const Range fields = all[kArrays[id].kind];
    slice[id].real = host[id].real.slice(fields.begin, fields.size());
    if (host[id].is_complex()) slice[id].imag = host[id].imag.slice(fields.begin, fields.size());
  });
  return slice;
}

}  // namespace

std::vector<Holding> holdings_of(const HeldOrders& held, const OrderBases& whole) {
  std::vector<Holding> holdings;
  for (const auto& [m, place, offset] : held.slots()) {
    if (m < whole.orders()) holdings.push_back({{whole.offset(m), whole.offset(m + 1)}, offset});
  }
  return holdings;
}

template <class Real>
LayoutStage<Real>::LayoutStage(const Communicator& comm, std::span<const Holding> host,
                               std::span<const Holding> own, int threads, int field_sets)
    : comm_(&comm), set_(comm.rank() % field_sets) {
  for (const Holding& holding : own) size_ += holding.items.size();
  redistribution_.emplace(comm, host, own, threads, field_sets);
  comm.together([&] { fields_.reserve(field_sets * kMostParts); });
}

template <class Real>
void LayoutStage<Real>::reserve(const Arrays<const Real>& host, const FieldSplit& split) {
  if (!redistribution_) return;
  const Index rows = split.most([&](const FieldRanges& fields) {
    Index count = 0;
    for_each_array(
        host, [&](ArrayId id) { count += parts_of(host[id]) * fields[kArrays[id].kind].size(); });
    return count;
  });
  redistribution_->reserve(rows);
  if (rows <= most_rows_) return;
  most_rows_ = 0;
  copy_ = {};
  comm_->together([&] { copy_ = Buffer<Real>(rows * size_); });
  most_rows_ = rows;
}

template <class Real>
Arrays<const Real> LayoutStage<Real>::read(const Arrays<const Real>& host, const Batch& batch) {
  if (!redistribution_) return slices(host, batch);
  const Arrays<Real> copy = copy_for(host, batch);
  move(Way::forward, host, copy, host, batch);
  return copy;
}

template <class Real>
Arrays<Real> LayoutStage<Real>::room(const Arrays<Real>& host, const Batch& batch) const {
  return redistribution_ ? copy_for(host, batch) : slices(host, batch);
}

template <class Real>
void LayoutStage<Real>::write(const Arrays<Real>& host, const Batch& batch) {
  if (redistribution_) move(Way::back, copy_for(host, batch), host, host, batch);
}

template <class Real>
Arrays<Real> LayoutStage<Real>::copy_for(const Arrays<const Real>& host, const Batch& batch) const {
  const FieldRanges own = batch.split->fields_of(set_, batch.number);
  Arrays<Real> copy;
  Real* next = copy_.data();
  for_each_array(host, [&](ArrayId id) {
    const Index fields = own[kArrays[id].kind].size();
    Real* const first = std::exchange(next, next + parts_of(host[id]) * fields * size_);
    copy[id] =
        host[id].is_complex()
            ? Array<Real>::of(SpectralView<Real>::from_parts(first, fields, size_, 2 * size_, 2, 1))
            : Array<Real>{{first, fields, size_}};
  });
  return copy;
}

template <class Real>
void LayoutStage<Real>::move(Way way, const Arrays<const Real>& from, const Arrays<Real>& to,
                             const Arrays<const Real>& host, const Batch& batch) {
  std::array<typename Redistribution<Real>::Arrays, kMostParts> parts;
  std::size_t count = 0;
  for_each_array(host, [&](ArrayId id) {
    for (Index p = 0; p < parts_of(host[id]); ++p) {
      parts[count++] = {from[id].part(p), to[id].part(p)};
    }
  });
  fields_.clear();
  for (int set = 0; set < batch.split->sets(); ++set) {
    const FieldRanges fields = batch.split->fields_of(set, batch.number);
    for_each_array(host, [&](ArrayId id) {
      fields_.insert(fields_.end(), parts_of(host[id]), fields[kArrays[id].kind]);
    });
  }
  redistribution_->move(way, std::span(parts).first(count), fields_);
}

template class LayoutStage<double>;
template class LayoutStage<float>;

}  // namespace sagitta
