#pragma once

#include <complex>
#include <map>
#include <mutex>

#include "panel/chirp_kernels.hpp"

namespace sagitta {

/// Real DFTs of any even length by Bluestein's method. Lengths share the FFTs of their
/// convolutions.
template <class Real>
class ChirpZ {
 public:
  using Tables = ChirpTables<Real>;

  /// Threads may call this at once. The result must not outlive this object.
  Tables make_tables(Index length);

  /// `spectrum` has length / 2 + 1 entries, and its ends are real. `work` is aligned as a Buffer
  /// is.
  void synthesize(const Tables& tables, const std::complex<Real>* spectrum, Real* values,
                  Real* work) const {
    kernels_.synthesize(tables, spectrum, values, work);
  }
  /// Makes only the first `orders` entries of the spectrum.
  void analyze(const Tables& tables, const Real* values, Index orders, std::complex<Real>* spectrum,
               Real* work) const {
    kernels_.analyze(tables, values, orders, spectrum, work);
  }

  static Index work_size(const Tables& tables) { return 2 * tables.fft->length; }
  static Index bytes(const Tables& tables) {
    return (tables.chirp.size() + tables.filter.size() + tables.turns.size()) * sizeof(Real);
  }

 private:
  const ConvolutionFft<Real>& fft_for(Index least_length);

  ChirpKernels<Real> kernels_ = chirp_kernels<Real>();
  std::mutex mutex_;
  std::map<Index, ConvolutionFft<Real>> ffts_;
};

}  // namespace sagitta
