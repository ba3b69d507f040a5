#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "fft/fft_kernels.hpp"
#include "numeric/double_double.hpp"
#include "operator/program.hpp"
#include "plan/builders.hpp"
#include "sphere/chains.hpp"
#include "sphere/meridian/sinh_window.hpp"

namespace sagitta {

/// Evaluates each chain's cosine or sine series at any colatitudes: a non-uniform FFT. The series,
/// divided by a window's spectrum, goes by FFT to twice as many equiangular rings as it needs, and
/// the window, a banded matrix, carries it from there. Neighbouring columns pair up as the real and
/// imaginary parts of one FFT.
template <class Real>
class FourierSampler {
 public:
  /// Both are collective. Only `users` can apply this one.
  FourierSampler(Index degree, std::span<const DoubleDouble> colatitudes, const Members& users,
                 Builder& builder);
  /// Stops at the northern half of a centred grid, and leaves this window to the caller.
  FourierSampler(Index degree, const SinhWindow& window, Index fine_rings, Builder& builder);

  /// From `rows` coefficients to a row for each colatitude.
  void apply(Index chain, Index rows, PanelPair<Real>& panels, Real* scratch) const;
  void apply_transpose(Index chain, Index rows, PanelPair<Real>& panels, Real* scratch) const;

  /// Elements of scratch space, which must be aligned as a Buffer is.
  Index scratch_size() const { return 2 * kLine<Real> * (samples_ + dft_->scratch); }
  Footprint footprint() const;
  void list(Tables& tables) {
    for (ForChain& chain : tables_) {
      if (chain.window) chain.window->list(tables);
    }
  }

 private:
  struct ForChain {
    std::vector<Tap<Real>> modes;  ///< each row's frequency, and its negative
    std::vector<Tap<Real>> samples;
    std::optional<Program<Real>> window;
  };

  explicit FourierSampler(Index samples);
  ForChain taps_for(LegendreChain chain, Index degree, const SinhWindow& window,
                    const Team& team) const;

  Index samples_;
  DftPlanner<Real> planner_;
  const Dft<Real>* dft_;
  std::vector<int> input_places_;
  std::vector<int> output_places_;
  std::array<ForChain, kChains> tables_;
};

}  // namespace sagitta
