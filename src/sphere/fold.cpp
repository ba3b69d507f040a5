#include "sphere/fold.hpp"

#include "panel/butterfly.hpp"
#include "sphere/latitudes.hpp"

namespace sagitta {
namespace {

/// Rings are far apart in the exchange, so the processor cannot guess the next one.
constexpr Index kAhead = 2;

template <class Real>
std::span<Real> cells_on(const Transposer& table, const Batch& batch, Index ring,
                         const std::vector<Index>& highest) {
  return {reinterpret_cast<Real*>(table.by_order(ring)) + 2 * batch.cells.begin,
          static_cast<std::size_t>(2 * batch.cells_up_to(highest[ring]))};
}

template <class Real>
void prefetch(std::span<Real> row) {
  for (Index i = 0; i < ssize(row); i += kLine<Real>) __builtin_prefetch(&row[i], 0, 2);
}

}  // namespace

template <class Real>
Fold<Real>::Fold(const Grid& grid, const RingOrders& orders) : orders_(&orders) {
  const std::vector<double> weights = northern_hemisphere(grid).weights;
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    weights_.push_back(weights[std::min(ring, grid.rings() - 1 - ring)] / grid.ring_points(ring));
  }
}

template <class Real>
void Fold<Real>::unfold(const Batch& batch, Index first_ring, const Halves<Real>& halves,
                        const Transposer& table) const {
  const auto cells = [&](Index ring) {
    return cells_on<Real>(table, batch, ring, orders_->synthesis);
  };
  for (Index north = first_ring, south = ssize(weights_) - 1 - north; north <= south;
       ++north, --south) {
    if (north + kAhead < south) {
      prefetch(cells(north + kAhead));
      prefetch(cells(south - kAhead));
    }
    const std::size_t columns = halves[0].columns;
    butterfly<Real>({halves[0][north], columns}, 1, {halves[1][north], north < south ? columns : 0},
                    1, cells(north), north < south ? cells(south) : std::span<Real>());
  }
}

template <class Real>
void Fold<Real>::fold(const Batch& batch, Index first_ring, const Transposer& table,
                      const Halves<Real>& halves) const {
  const auto cells = [&](Index ring) {
    return cells_on<Real>(table, batch, ring, orders_->analysis);
  };
  for (Index north = first_ring, south = ssize(weights_) - 1 - north; north <= south;
       ++north, --south) {
    if (north + kAhead < south) {
      prefetch(cells(north + kAhead));
      prefetch(cells(south - kAhead));
    }
    // The equator is its own mirror image, with half its weight on each side.
    const Real share = north < south ? 1 : 0.5;
    const std::size_t columns = halves[0].columns;
    butterfly<Real>(cells(north), share * weights_[north], cells(south), share * weights_[south],
                    {halves[0][north], columns}, {halves[1][north], columns});
  }
}

template class Fold<double>;
template class Fold<float>;

}  // namespace sagitta
