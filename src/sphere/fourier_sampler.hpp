#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "numeric/double_double.hpp"
#include "panel/program.hpp"
#include "sphere/chains.hpp"
#include "support/fftw.hpp"

namespace sagitta {

/// Evaluates each chain's cosine or sine series at any colatitudes: a non-uniform FFT. The series,
/// divided by a window's spectrum, goes by FFT to twice as many equiangular rings as it needs, and
/// the window, a banded matrix, carries it from there. Neighbouring columns pair up as the real and
/// imaginary parts of one FFT.
template <class Real>
class FourierSampler {
 public:
  using Complex = std::complex<double>;

  FourierSampler(Index degree, std::span<const DoubleDouble> colatitudes, int threads);

  /// From `rows` coefficients to a row for each colatitude.
  void apply(Index chain, Index rows, PanelPair<Real>& panels, Complex* scratch) const;
  void apply_transpose(Index chain, Index rows, PanelPair<Real>& panels, Complex* scratch) const;

  /// Elements of scratch space, which must be aligned as a Buffer is.
  Index scratch_size() const;
  Footprint footprint() const;

 private:
  /// Where a row's frequency and its negative enter the FFT, and by what factors.
  struct Mode {
    Index up;
    Index down;
    Complex up_factor;
    Complex down_factor;
  };
  struct Tables {
    std::vector<Mode> modes;
    std::vector<Complex> twiddles;  ///< for each sample
    Program<Real> window;
  };

  Index line_stride() const;

  Index samples_;
  FftwPlan to_samples_;
  FftwPlan to_modes_;
  std::array<Tables, kChains> tables_;
};

}  // namespace sagitta
