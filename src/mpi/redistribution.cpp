#include "mpi/redistribution.hpp"

#include <numeric>

#include "support/threads.hpp"

namespace sagitta {

template <class Real>
Redistribution<Real>::Redistribution(const Communicator& comm, Matching matching, int threads)
    : comm_(&comm), threads_(threads), matching_(std::move(matching)) {
  comm.together([&] { sizes_ = BlockSizes(comm.size()); });
}

template <class Real>
const FieldRuns<Real>& Redistribution<Real>::share_with(const Side& side, int peer,
                                                        const Shares<Real>& shares) const {
  const auto list = is_first(side) || peer == comm_->rank() ? shares.first : shares.second;
  return list[peer % list.size()];
}

template <class Real>
template <class Fields>
void Redistribution<Real>::measure(const Fields& fields) {
  for (int peer = 0; peer < comm_->size(); ++peer) {
    const auto bytes = [&](const Side& side) {
      return fields(side, peer) * side.totals[peer] * Index{sizeof(Real)};
    };
    sizes_.first[peer] = bytes(matching_.first);
    sizes_.second[peer] = bytes(matching_.second);
  }
}

template <class Real>
void Redistribution<Real>::measure(const Shares<Real>& shares) {
  measure([&](const Side& side, int peer) { return share_with(side, peer, shares).fields(); });
}

template <class Real>
void Redistribution<Real>::copy(Copy what, const Side& side, const Shares<Real>& shares) const {
  const std::vector<Index>& sizes = is_first(side) ? sizes_.first : sizes_.second;
  const Writes writes = writes_for(std::reduce(sizes.begin(), sizes.end()));
  parallel_for(ssize(side.tiles), threads_, [&](Index t, int) {
    const auto [peer, here, there] = side.tiles[t];
    if ((peer == comm_->rank()) != (what == Copy::own)) return;
    const FieldRuns<Real>& share = share_with(side, peer, shares);
    std::byte* const block =
        is_first(side) ? blocks_->on_first_side(peer) : blocks_->on_second_side(peer);
    Cursor<Real> message{
        {reinterpret_cast<Real*>(block), share.fields(), side.totals[peer]}, 0, there};
    for (const auto& [from, to, fields] : share.runs()) {
      if (what == Copy::unpack) {
        copy_fields(message, Cursor<Real>{to, 0, here.begin}, fields, here.size(), writes);
      } else {
        copy_fields(Cursor<const Real>{from, 0, here.begin},
                    what == Copy::pack ? message : Cursor<Real>{to, 0, there}, fields, here.size(),
                    writes);
      }
      message.field += fields;
    }
    finish_streaming();
  });
}

template <class Real>
ValuesView<Real> Redistribution<Real>::message(int peer, Index rows) const {
  return {reinterpret_cast<Real*>(blocks_->on_second_side(peer)), rows,
          matching_.second.totals[peer]};
}

template <class Real>
void Redistribution<Real>::open(const Shares<Real>& shares) {
  measure(shares);
  blocks_->open();
}

template <class Real>
void Redistribution<Real>::make_room(Mailboxes::Use use) {
  most_fields_ = -1;
  blocks_.reset();
  comm_->together([&] { blocks_.emplace(*comm_, sizes_, use); });
}

template <class Real>
void Redistribution<Real>::reserve(Index fields) {
  if (fields <= most_fields_) return;
  measure([&](const Side&, int) { return fields; });
  make_room(Mailboxes::Use::often);
  most_fields_ = fields;
}

template <class Real>
void Redistribution<Real>::move_once(Way way, const Shares<Real>& shares) {
  measure(shares);
  make_room(Mailboxes::Use::once);
  move(way, shares);
  blocks_.reset();
}

template <class Real>
void Redistribution<Real>::move(Way way, const Shares<Real>& shares) {
  const Side& leaving = way == Way::forward ? matching_.first : matching_.second;
  open(shares);
  copy(Copy::pack, leaving, shares);
  start(way);
  copy(Copy::own, leaving, shares);
  finish();
  copy(Copy::unpack, way == Way::forward ? matching_.second : matching_.first, shares);
}

template class Redistribution<double>;
template class Redistribution<float>;

}  // namespace sagitta
