#include "transform/transpose/fold.hpp"

namespace sagitta {

template <class Real>
template <class Make>
void Fold<Real>::apply(Writes writes, const Make& make) const {
  const Index rings = ssize(highest_);
  const Index top = batch_->slot(batch_->size() - 1).order;
  const auto cells = [&](Index ring) {
    const Index count =
        highest_[ring] >= top ? batch_->size() : batch_->cells_up_to(highest_[ring]);
    const Index first = live_[ring].size() * series_before_ +
                        live_[ring].before(parity_) * batch_->fields +
                        (count > 0 ? first_cell_ : 0);
    return std::span(reinterpret_cast<Real*>(table_->by_order(ring)) + 2 * first, 2 * count);
  };
  std::array<SumDifference<Real>, 64> pairs;
  for (Index north = first_ring_; 2 * north < rings;) {
    std::size_t count = 0;
    for (; count < pairs.size() && 2 * north < rings; ++north) {
      const Index south = rings - 1 - north;
      pairs[count++] = make(north, cells(north), north < south ? cells(south) : std::span<Real>());
    }
    sum_and_difference<Real>({pairs.data(), count}, writes);
  }
}

template <class Real>
void Fold<Real>::unfold(const Halves<Real>& halves) const {
  const std::size_t columns = halves[0].columns;
  apply(writes_, [&](Index ring, std::span<Real> north, std::span<Real> south) -> SumDifference<Real> {
    const bool equator = 2 * ring + 1 == ssize(highest_);
    return {{halves[0][ring], columns}, {halves[1][ring], equator ? 0 : columns}, north, south};
  });
}

template <class Real>
void Fold<Real>::fold(const Halves<Real>& halves) const {
  const std::size_t columns = halves[0].columns;
  apply(Writes::cached, [&](Index ring, std::span<Real> north, std::span<Real> south) {
    return SumDifference<Real>{north, south, {halves[0][ring], columns}, {halves[1][ring], columns}};
  });
  // An antisymmetric part vanishes on the equator.
  halves[1].clear({ssize(highest_) / 2, ceil_div(ssize(highest_), 2)});
}

template class Fold<double>;
template class Fold<float>;

}  // namespace sagitta
