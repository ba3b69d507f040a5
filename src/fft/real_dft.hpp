#pragma once

#include <complex>
#include <map>
#include <mutex>

#include "fft/fft_kernels.hpp"

namespace sagitta {

/// Whether it has no prime factor above 5.
bool is_smooth(Index length);

/// The rows of the plane that makes a complex FFT of this length fastest, or 0 if a convolution is
/// faster than any.
Index best_height(Index length, Index lanes);

/// Real DFTs of any even length, vectorised within one transform. Convolutions share their FFTs.
template <class Real>
class RealDft {
 public:
  using Tables = RealDftTables<Real>;

  /// Whether a length is a single VectorFft, the fastest kind.
  bool is_direct(Index length) const;

  /// Threads may call this at once. The result must not outlive this object.
  Tables make_tables(Index length);

  /// `spectrum` has length / 2 + 1 entries, and its ends are real. `work` is aligned as a Buffer
  /// is.
  void synthesize(const Tables& tables, const std::complex<Real>* spectrum, Real* values,
                  Real* work, const Prefetcher& upcoming) const {
    kernels_.synthesize(tables, spectrum, values, work, upcoming);
  }
  /// Makes only the first `orders` entries of the spectrum.
  void analyze(const Tables& tables, const Real* values, Index orders, std::complex<Real>* spectrum,
               Real* work, const Prefetcher& upcoming) const {
    kernels_.analyze(tables, values, orders, spectrum, work, upcoming);
  }

  static Index work_size(const Tables& tables) { return 2 * tables.work + 2; }
  static Index bytes(const Tables& tables);

 private:
  const VectorFft<Real>& fft_for(Index least_length);
  void add_convolution(Tables& tables) const;

  FftKernels<Real> kernels_ = fft_kernels<Real>();
  std::mutex mutex_;
  std::map<Index, VectorFft<Real>> ffts_;
};

}  // namespace sagitta
