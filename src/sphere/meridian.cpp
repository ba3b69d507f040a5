#include "sphere/meridian.hpp"

#include "support/threads.hpp"

namespace sagitta {
namespace {

std::array<Index, 2> highest_frequencies(const Grid& grid, Index truncation) {
  const Index rings = grid.rings();
  if (truncation > grid.max_truncation()) return {truncation, truncation};
  switch (grid.latitude_kind()) {
    case Grid::Latitudes::centred:
      return {rings - 1, rings};
    case Grid::Latitudes::with_poles:
      return {rings - 1, rings - 2};
    default:
      return {truncation, truncation};
  }
}

template <class Real>
void scale_row(Panel<Real> panel, Index row, double factor) {
  for (Real& x : std::span(panel[row], panel.columns)) x *= static_cast<Real>(factor);
}

}  // namespace

template <class Real>
Meridian<Real>::Meridian(const Grid& grid, const Hemisphere& hemisphere, Index truncation,
                         const Tuning& tuning, int threads)
    : rings_(grid.rings()),
      equiangular_(grid.latitude_kind() != Grid::Latitudes::gaussian),
      nyquist_(grid.latitude_kind() == Grid::Latitudes::centred ? rings_ : rings_ - 1),
      degrees_(highest_frequencies(grid, truncation)),
      weights_(hemisphere.weights),
      sampler_(std::ranges::max(degrees_), hemisphere.colatitudes, threads) {
  parallel_for(2 * kChains, threads, [&](Index task, int) {
    const Index c = task / 2;
    const LegendreChain chain = legendre_chain(c);
    const Index rows = chain.rows_up_to(truncation);
    if (task % 2 == 0) {
      to_fourier_[c] = Program<Real>(legendre_to_fourier(chain, rows, tuning));
    } else {
      const Index frequencies = chain.rows_up_to(degrees_[chain.order]);
      from_fourier_[c] = Program<Real>(fourier_to_legendre(chain, frequencies, rows, tuning));
    }
  });
}

template <class Real>
void Meridian<Real>::to_fourier(Map map, Index chain, PanelPair<Real>& panels) const {
  if (map == Map::synthesis) return to_fourier_[chain].apply(panels);
  from_fourier_[chain].apply_transpose(panels);
}

template <class Real>
void Meridian<Real>::from_fourier(Map map, Index chain, PanelPair<Real>& panels) const {
  if (map == Map::synthesis) return to_fourier_[chain].apply_transpose(panels);
  const Program<Real>& program = from_fourier_[chain];
  panels.data.clear({program.outputs(), program.inputs()});
  program.apply(panels);
}

template <class Real>
void Meridian<Real>::to_rings(Map map, Index chain, PanelPair<Real>& panels,
                              ThreadScratch<Real>& bench) const {
  const bool projects = equiangular_ && map == Map::analysis;
  to_fourier(projects ? Map::analysis : Map::synthesis, chain, panels);
  if (projects) normalize(chain, panels.data);
  bench.clock.charge(Stage::fourier);
  sampler_.apply(chain, (projects ? from_fourier_ : to_fourier_)[chain].inputs(), panels,
                 bench.fft.data());
  bench.clock.charge(Stage::latitudes);
}

template <class Real>
void Meridian<Real>::from_rings(Map map, Index chain, PanelPair<Real>& panels,
                                ThreadScratch<Real>& bench) const {
  const bool projects = equiangular_ && map == Map::analysis;
  sampler_.apply_transpose(chain, (projects ? from_fourier_ : to_fourier_)[chain].inputs(), panels,
                           bench.fft.data());
  bench.clock.charge(Stage::latitudes);
  if (projects) {
    normalize(chain, panels.data);
    from_fourier_[chain].apply(panels);
  } else {
    to_fourier_[chain].apply_transpose(panels);
  }
  bench.clock.charge(Stage::fourier);
}

template <class Real>
void Meridian<Real>::make_exact(Index chain, bool transposed, PanelPair<Real>& panels,
                                ThreadScratch<Real>& bench) const {
  const auto weigh = [&] {
    for (Index ring = 0; ring < ssize(weights_); ++ring) {
      scale_row(panels.data, ring, weights_[ring] * (2 * ring + 1 == rings_ ? 1 : 2));
    }
  };
  // Analysis undoes synthesis, so its transpose gives values whose sums are the coefficients.
  if (transposed) weigh();
  from_rings(Map::analysis, chain, panels, bench);
  to_rings(Map::analysis, chain, panels, bench);
  if (!transposed) weigh();
  bench.clock.charge(Stage::latitudes);
}

template <class Real>
void Meridian<Real>::normalize(Index chain, Panel<Real> series) const {
  for (Index row = 0; row < from_fourier_[chain].inputs(); ++row) {
    const Index frequency = legendre_chain(chain).degree(row);
    if (frequency != 0 && frequency != nyquist_) scale_row(series, row, 2);
  }
}

template <class Real>
Footprint Meridian<Real>::footprint() const {
  Footprint total = sampler_.footprint();
  for (Index c = 0; c < kChains; ++c) {
    total += to_fourier_[c].footprint();
    total += from_fourier_[c].footprint();
  }
  return total;
}

template <class Real>
void Meridian<Real>::list(Tables& tables) {
  sampler_.list(tables);
  for (Program<Real>& program : to_fourier_) program.list(tables);
  for (Program<Real>& program : from_fourier_) program.list(tables);
}

template class Meridian<double>;
template class Meridian<float>;

}  // namespace sagitta
