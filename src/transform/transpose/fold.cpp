#include "transform/transpose/fold.hpp"

namespace sagitta {
namespace {

/// Cells of more bytes than this would not stay in cache until the rings read them.
constexpr Index kCachedBytes = 24'000'000;

}  // namespace

template <class Real>
Fold<Real>::Fold(const PanelColumns& columns, const SeriesCounts& series,
                 std::span<const Index> highest, std::span<const LiveSlots> live, Index first_ring,
                 const Transposer& buffer)
    : columns_(&columns),
      highest_(highest),
      live_(live),
      first_ring_(first_ring),
      parts_(columns.bases().parts()),
      top_order_(columns.slot(columns.size() - 1).order),
      series_before_(series.before(*columns.family)),
      residue_(columns.bases().residue(columns.slot(0).order)),
      first_cell_(columns.cells.begin - columns.held->of_residue(residue_).begin * columns.series),
      buffer_(&buffer) {
  const Index cells = columns.held->size() * series.total() * ssize(highest);
  writes_ = cells * parts_ * Index{sizeof(Real)} > kCachedBytes ? Writes::streamed : Writes::cached;
}

template <class Real>
inline std::span<Real> Fold<Real>::cells_on(Index ring) const {
  const Index count =
      highest_[ring] >= top_order_ ? columns_->size() : columns_->cells_up_to(highest_[ring]);
  const Index first = live_[ring].size() * series_before_ +
                      live_[ring].before(residue_) * columns_->series +
                      (count > 0 ? first_cell_ : 0);
  return std::span(reinterpret_cast<Real*>(buffer_->by_order(ring)) + parts_ * first,
                   parts_ * count);
}

template <class Real>
template <class Make>
void Fold<Real>::for_each_pair(Writes writes, const Make& make) const {
  const Index rings = ssize(highest_);
  std::array<SumDifference<Real>, 64> pairs;
  for (Index north = first_ring_; 2 * north < rings;) {
    std::size_t count = 0;
    for (; count < pairs.size() && 2 * north < rings; ++north) {
      const Index south = rings - 1 - north;
      pairs[count++] =
          make(north, cells_on(north), north < south ? cells_on(south) : std::span<Real>());
    }
    sum_and_difference<Real>({pairs.data(), count}, writes);
  }
}

template <class Real>
void Fold<Real>::unfold(const SeriesPanels<Real>& panels) const {
  if (columns_->bases().symmetries() == 1) {
    for (Index ring = first_ring_; ring < ssize(highest_); ++ring) {
      const std::span<Real> cells = cells_on(ring);
      std::copy_n(panels[0][ring], cells.size(), cells.begin());
    }
    return;
  }
  const std::size_t width = panels[0].columns;
  for_each_pair(writes_, [&](Index ring, std::span<Real> north, std::span<Real> south) {
    const bool equator = 2 * ring + 1 == ssize(highest_);
    return SumDifference<Real>{
        {panels[0][ring], width}, {panels[1][ring], equator ? 0 : width}, north, south};
  });
}

template <class Real>
void Fold<Real>::fold(const SeriesPanels<Real>& panels) const {
  const std::size_t width = panels[0].columns;
  if (columns_->bases().symmetries() == 1) {
    for (Index ring = first_ring_; ring < ssize(highest_); ++ring) {
      Real* const row = panels[0][ring];
      std::fill(std::ranges::copy(cells_on(ring), row).out, row + width, Real{0});
    }
    return;
  }
  for_each_pair(Writes::cached, [&](Index ring, std::span<Real> north, std::span<Real> south) {
    return SumDifference<Real>{north, south, {panels[0][ring], width}, {panels[1][ring], width}};
  });
  // An antisymmetric part vanishes on the equator.
  panels[1].clear({ssize(highest_) / 2, ceil_div(ssize(highest_), 2)});
}

template class Fold<double>;
template class Fold<float>;

}  // namespace sagitta
