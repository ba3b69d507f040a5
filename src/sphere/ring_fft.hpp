#pragma once

#include <complex>
#include <map>
#include <span>

#include "panel/real_dft.hpp"
#include "sagitta/grid.hpp"
#include "support/fftw.hpp"
#include "support/range.hpp"

namespace sagitta {

/// The real FFTs of some ring lengths, unnormalised both ways, each by FFTW or by RealDft. A ring
/// of L points has a spectrum of L / 2 + 1 entries. Spectra and scratch space must be aligned as a
/// Buffer is; values may lie anywhere.
template <class Real>
class RingFfts {
 public:
  using Complex = std::complex<Real>;

  RingFfts(std::span<const Index> lengths, int threads);

  /// Destroys the spectrum, whose ends must be real.
  void synthesize(Index length, Complex* spectrum, Real* values, Index stride, Real* scratch,
                  const Prefetcher& upcoming = {}) const;
  /// Makes at least the first `orders` entries, where orders <= (length + 1) / 2.
  void analyze(Index length, const Real* values, Index stride, Index orders, Complex* spectrum,
               Real* scratch, const Prefetcher& upcoming = {}) const;

  Index scratch_size() const { return longest_ + work_size_; }
  Index bytes() const { return bytes_; }

 private:
  struct Method {
    typename Fftw<Real>::Plan to_values;
    typename Fftw<Real>::Plan to_spectrum;
    RealDftTables<Real> own;  ///< used if there are no plans

    /// Whether it can work on the caller's values where they are.
    bool suits(const Real* values, Index stride) const;
  };

  RealDft<Real> dft_;
  std::map<Index, Method> methods_;
  Index longest_ = 0;
  Index work_size_ = 0;
  Index bytes_ = 0;
};

std::vector<Index> ring_lengths(const Grid& grid, Range rings);

/// The size of the chirp-z tables for these lengths, near enough for a prediction.
double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes);

}  // namespace sagitta
