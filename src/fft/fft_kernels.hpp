#pragma once

#include <array>
#include <complex>
#include <span>

#include "fft/dft.hpp"
#include "kernels/panel.hpp"
#include "kernels/prefetch.hpp"

namespace sagitta {

// An *entry* is a complex number in each lane: `lanes` real parts, and then as many imaginary
// parts. Arrays of entries are aligned as a Buffer is. A *spectrum* has one for each order.

/// Pairs of results that a prime's sums make at once.
inline constexpr int kPairsInTile = 3;

/// A table of phases has exp(i m angle) for each m below this, and then for each multiple of it.
inline constexpr Index kFinePhases = 32;

/// One T for each lane of the widest target.
template <class Real, class T>
using EachLane = std::array<T, kLine<Real>>;

/// Where the lanes have some orders outside: the i-th of them at first[lane][i stride].
template <class Real>
struct LaneCells {
  std::span<const int> orders;
  Index stride;
  EachLane<Real, std::complex<Real>*> first;
  /// How many of them each lane has. The others count as zero.
  EachLane<Real, Index> counts;
  /// Whether all have as many, and each lane's follow those of the one before.
  bool are_adjacent;
};

/// The real Fourier series on a ring, by a complex DFT whose entry j is the points 2j and 2j + 1.
/// A ring of odd length is the even points of one that is twice as long.
template <class Real>
struct RealDft {
  Index points = 0;
  const Dft<Real>* dft = nullptr;
  /// Of each entry, before and after the DFT.
  std::span<int> input_places;
  std::span<int> output_places;
  /// exp(i pi k / dft.length), up to half that length.
  std::span<std::complex<Real>> turns;
};

/// Some points of each lane's ring, from an even one on. In all lanes alike they lie in runs: the
/// first has `run` points, the others `block`, and `gap` numbers lie between. All but the last run
/// are even.
template <class Real, class Number>
struct LaneRows {
  Range points;
  EachLane<Real, Number*> rows;
  Index run = points.size();
  Index block = 0;
  Index gap = 0;
};

/// Links a panel's row to an entry of a DFT.
template <class Real>
struct Tap {
  Index row;
  Index entry;
  std::complex<Real> factor;
};

/// A DFT down a panel, in place, with each pair of columns as one complex series. Its inputs are
/// sums over the taps `in`, and rows become sums over the taps `out`, which are sorted by row. A
/// tap names an entry, whose places are given.
template <class Real>
struct PanelFft {
  const Dft<Real>& dft;
  std::span<const int> input_places;
  std::span<const int> output_places;
  std::span<const Tap<Real>> in;
  std::span<const Tap<Real>> out;
  Panel<Real> panel;
  Real* work;
};

/// One target's kernels. `work` has the entries of a DFT, and then its scratch space.
template <class Real>
struct FftKernels {
  using Factors = EachLane<Real, Real>;

  Index lanes;
  void (*transform)(const Dft<Real>& dft, Real* work, Prefetcher upcoming);
  void (*on_panel)(const PanelFft<Real>& job);

  /// Both multiply each lane by its weight. The first fills the orders up to the largest count.
  void (*gather)(const LaneCells<Real>& cells, const Factors& weights, Real* spectrum);
  void (*scatter)(const Real* spectrum, const Factors& weights, const LaneCells<Real>& cells);
  /// to(m) = i m factor from(m), for so many orders, or else adds that.
  void (*differentiate)(const Real* from, Index orders, const Factors& factors, bool add, Real* to);
  /// Multiplies so many orders by their phases in each lane's table, or else by the conjugates.
  void (*turn)(const EachLane<Real, const std::complex<Real>*>& tables, Index orders,
               bool conjugate, Real* spectrum);

  /// From a spectrum within the Nyquist limit to the DFT's inputs. The spectrum has room for one
  /// more order.
  void (*pack)(const RealDft<Real>& ring, Real* spectrum, Index orders, Real* work);
  /// From the DFT's outputs to twice the ring's sums.
  void (*unpack)(const RealDft<Real>& ring, const Real* work, Index orders, Real* spectrum);
  /// From the DFT's outputs, and to its inputs.
  void (*to_rows)(const RealDft<Real>& ring, const Real* work, const LaneRows<Real, Real>& to);
  /// The same past the caches, for the first `lanes` lanes.
  void (*stream_rows)(const RealDft<Real>& ring, const Real* work, const LaneRows<Real, Real>& to,
                      Index lanes);
  void (*from_rows)(const RealDft<Real>& ring, const LaneRows<Real, const Real>& from, Real* work);
};

template <class Real>
FftKernels<Real> fft_kernels();

}  // namespace sagitta
