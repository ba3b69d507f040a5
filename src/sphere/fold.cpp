#include "sphere/fold.hpp"

#include "panel/butterfly.hpp"

namespace sagitta {

template <class Real>
std::span<Real> Fold<Real>::cells(Index ring) const {
  return {reinterpret_cast<Real*>(table_->by_order(ring)) + 2 * first_cell_,
          static_cast<std::size_t>(2 * batch_->cells_up_to(highest_[ring]))};
}

template <class Real>
template <class Work>
void Fold<Real>::for_each_pair(const Work& work) const {
  // Rings are far apart in the exchange, so the processor cannot guess the next one.
  constexpr Index ahead = 2;
  std::array<std::array<std::span<Real>, 2>, ahead> pairs;
  const Index end = ceil_div(ssize(highest_), 2);
  for (Index north = first_ring_; north < end + ahead; ++north) {
    auto& pair = pairs[north % ahead];
    if (north >= first_ring_ + ahead) work(north - ahead, pair[0], pair[1]);
    if (north >= end) continue;
    const Index south = ssize(highest_) - 1 - north;
    pair = {cells(north), north < south ? cells(south) : std::span<Real>()};
    for (const std::span<Real> row : pair) {
      for (Index i = 0; i < ssize(row); i += kLine<Real>) __builtin_prefetch(&row[i], 0, 2);
    }
  }
}

template <class Real>
void Fold<Real>::unfold(const Halves<Real>& halves) const {
  const std::size_t columns = halves[0].columns;
  for_each_pair([&](Index ring, std::span<Real> north, std::span<Real> south) {
    const bool equator = 2 * ring + 1 == ssize(highest_);
    butterfly<Real>({halves[0][ring], columns}, {halves[1][ring], equator ? 0 : columns}, north,
                    south);
  });
}

template <class Real>
void Fold<Real>::fold(const Halves<Real>& halves) const {
  const std::size_t columns = halves[0].columns;
  for_each_pair([&](Index ring, std::span<Real> north, std::span<Real> south) {
    butterfly<Real>(north, south, {halves[0][ring], columns}, {halves[1][ring], columns});
    if (2 * ring + 1 == ssize(highest_)) halves[1].clear({ring, ring + 1});
  });
}

template class Fold<double>;
template class Fold<float>;

}  // namespace sagitta
