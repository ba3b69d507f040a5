#include "sphere/meridian/legendre_fourier_map.hpp"

#include "support/threads.hpp"

namespace sagitta {

template <class Real>
LegendreFourierMap<Real>::LegendreFourierMap(Index truncation, std::array<Index, 2> highest,
                                             const Tuning& tuning, int threads) {
  parallel_for(2 * kChains, threads, [&](Index task, int) {
    const Index c = task / 2;
    const LegendreChain chain = legendre_chain(c);
    const Index rows = chain.rows_up_to(truncation);
    if (task % 2 == 0) {
      to_fourier_[c] = Program<Real>(legendre_to_fourier(chain, rows, tuning));
    } else {
      const Index frequencies = chain.rows_up_to(highest[chain.order]);
      from_fourier_[c] = Program<Real>(fourier_to_legendre(chain, frequencies, rows, tuning));
    }
  });
}

template <class Real>
void LegendreFourierMap<Real>::apply(Map map, Index chain, PanelPair<Real>& panels,
                                     ThreadScratch<Real>& scratch) const {
  map == Map::synthesis ? to_fourier_[chain].apply(panels)
                        : from_fourier_[chain].apply_transpose(panels);
  scratch.clock.charge(Stage::fourier);
}

template <class Real>
void LegendreFourierMap<Real>::apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                                               ThreadScratch<Real>& scratch) const {
  map == Map::synthesis ? to_fourier_[chain].apply_transpose(panels)
                        : from_fourier_[chain].apply(panels);
  scratch.clock.charge(Stage::fourier);
}

template <class Real>
Footprint LegendreFourierMap<Real>::footprint() const {
  Footprint total;
  for (Index c = 0; c < kChains; ++c) {
    total += to_fourier_[c].footprint();
    total += from_fourier_[c].footprint();
  }
  return total;
}

template <class Real>
void LegendreFourierMap<Real>::list(Tables& tables) {
  for (Program<Real>& program : to_fourier_) program.list(tables);
  for (Program<Real>& program : from_fourier_) program.list(tables);
}

template class LegendreFourierMap<double>;
template class LegendreFourierMap<float>;

}  // namespace sagitta
