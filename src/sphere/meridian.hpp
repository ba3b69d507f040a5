#pragma once

#include <array>
#include <vector>

#include "eigen/tuning.hpp"
#include "sphere/fourier_sampler.hpp"
#include "grid/latitudes.hpp"
#include "transform/thread_scratch.hpp"

namespace sagitta {

/// Series of order 0 or 1 along a meridian: as Legendre series, as Fourier series, and as values on
/// the northern rings. *Weighted* values are those of both hemispheres times their weights, summed
/// with the chain's symmetry.
template <class Real>
class Meridian {
 public:
  Meridian(const Grid& grid, const Hemisphere& hemisphere, Index truncation, const Tuning& tuning,
           int threads);

  // Each `from` is the transpose of its `to`. Synthesis goes by `to`, and analysis by `from`.

  void to_fourier(Map map, Index chain, PanelPair<Real>& panels) const;
  void from_fourier(Map map, Index chain, PanelPair<Real>& panels) const;

  void to_rings(Map map, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>& bench) const;
  /// Analysis starts from weighted values. Gauss's rule makes it the transpose of synthesis;
  /// equiangular values give their Fourier series exactly, and that is projected.
  void from_rings(Map map, Index chain, PanelPair<Real>& panels, ThreadScratch<Real>& bench) const;

  /// Changes weighted equiangular values so that summing them against any Legendre function of the
  /// truncation gives its coefficient exactly, as Gauss's rule would.
  void make_exact(Index chain, bool transposed, PanelPair<Real>& panels,
                  ThreadScratch<Real>& bench) const;

  Index fourier_flops(Index chain) const { return to_fourier_[chain].flops(); }
  Index fft_scratch() const { return sampler_.scratch_size(); }
  Footprint footprint() const;
  void list(Tables& tables);

 private:
  /// Divides each cosine or sine by its squared norm on the equiangular rings.
  void normalize(Index chain, Panel<Real> series) const;

  Index rings_;
  bool equiangular_;
  /// The frequency that alternates from ring to ring.
  Index nyquist_;
  /// For order 0 and 1: the highest frequency in the data, or the truncation if that is higher.
  std::array<Index, 2> degrees_;
  std::vector<double> weights_;
  FourierSampler<Real> sampler_;
  std::array<Program<Real>, kChains> to_fourier_;
  std::array<Program<Real>, kChains> from_fourier_;
};

}  // namespace sagitta
