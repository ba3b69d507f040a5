// Lanes that share a transform may hold different orders, so the sign of a zero can depend on a
// lane's neighbours. Adding zero to each result makes it positive.

#include "fft/fft_kernels.hpp"

#include "kernels/targets.hpp"
#include "support/streaming.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fft/fft_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "fft/dft-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {

template <class Real>
using LaneFactors = typename FftKernels<Real>::Factors;

template <class Real>
void transform_one(const Dft<Real>& dft, Real* work, Prefetcher upcoming) {
  DftContext<Real> context{work + dft.length * Lanes<Real>::kReals, upcoming};
  transform(dft, 1, work, context);
}

template <class Real>
void panel_fft(const PanelFft<Real>& job) {
  using Z = Lanes<Real>;
  const Panel<Real> panel = job.panel;
  for (Index column = 0; column < panel.columns; column += Z::kReals) {
    // A row is whole lines, so it may end after half of the widest entry.
    const Index reals = std::min<Index>(Z::kReals, panel.columns - column);
    Real pairs[Z::kReals] = {};
    std::fill_n(job.work, job.dft.length * Z::kReals, Real{0});
    for (const Tap<Real>& tap : job.in) {
      const Real* row = panel[tap.row] + column;
      if (reals < Z::kReals) row = std::copy_n(row, reals, pairs) - reals;
      Real* const entry = job.work + Index{job.input_places[tap.entry]} * Z::kReals;
      (Z::load(entry) + Z::load_pairs(row) * Z::broadcast(tap.factor)).store(entry);
    }
    transform_one(job.dft, job.work, {});
    for (auto tap = job.out.begin(); tap != job.out.end();) {
      const Index row = tap->row;
      Z sum = Z::zero();
      for (; tap != job.out.end() && tap->row == row; ++tap) {
        sum = sum + Z::load(job.work + Index{job.output_places[tap->entry]} * Z::kReals) *
                        Z::broadcast(tap->factor);
      }
      sum.store_pairs(reals < Z::kReals ? pairs : panel[row] + column);
      if (reals < Z::kReals) std::copy_n(pairs, reals, panel[row] + column);
    }
  }
}

/// Calls visit(order, address) with address(lane) at the order's cell, or else at `none`, and
/// adjacent(order, the first lane's cell) where the cells allow.
template <class Real, class Adjacent, class Visit>
HWY_INLINE void for_each_order(const LaneCells<Real>& cells, const Adjacent& adjacent,
                               const Visit& visit) {
  constexpr int lanes = Lanes<Real>::kCount;
  const int* const orders = cells.orders.data();
  const Index stride = 2 * cells.stride;
  Real* first[lanes];
  for (int lane = 0; lane < lanes; ++lane) first[lane] = reinterpret_cast<Real*>(cells.first[lane]);
  const auto [least, most] = std::ranges::minmax(std::span(cells.counts).first(lanes));
  if (cells.are_adjacent) {
    for (Index i = 0; i < least; ++i) adjacent(Index{orders[i]}, first[0] + i * stride);
    return;
  }
  for (Index i = 0; i < least; ++i) {
    visit(Index{orders[i]}, [&](int lane) { return first[lane] + i * stride; });
  }
  Real none[2] = {};
  for (Index i = least; i < most; ++i) {
    visit(Index{orders[i]},
          [&](int lane) { return i < cells.counts[lane] ? first[lane] + i * stride : none; });
  }
}

template <class Real>
void gather_cells(const LaneCells<Real>& cells, const LaneFactors<Real>& weights, Real* spectrum) {
  using Z = Lanes<Real>;
  const auto weight = hn::LoadU(typename Z::Tag(), weights.data());
  for_each_order(
      cells,
      [&](Index order, const Real* pairs)
          HWY_ATTR { (Z::load_pairs(pairs) * weight).store(spectrum + order * Z::kReals); },
      [&](Index order, const auto& address) HWY_ATTR {
        typename Z::Vector parts[2];
        load_across<Real>(parts, address);
        (Z{parts[0], parts[1]} * weight).store(spectrum + order * Z::kReals);
      });
}

template <class Real>
void scatter_cells(const Real* spectrum, const LaneFactors<Real>& weights,
                   const LaneCells<Real>& cells) {
  using Z = Lanes<Real>;
  const auto weight = hn::LoadU(typename Z::Tag(), weights.data());
  const auto weighted = [&](Index order) HWY_ATTR {
    return Z::zero().plus(weight, Z::load(spectrum + order * Z::kReals));
  };
  for_each_order(
      cells, [&](Index order, Real* pairs) HWY_ATTR { weighted(order).store_pairs(pairs); },
      [&](Index order, const auto& address) HWY_ATTR {
        const Z z = weighted(order);
        typename Z::Vector parts[] = {z.re, z.im};
        store_across<Real>(parts, address);
      });
}

template <class Real>
void differentiate_spectrum(const Real* from, Index orders, const LaneFactors<Real>& factors,
                            bool add, Real* to) {
  using Z = Lanes<Real>;
  const auto factor = hn::LoadU(typename Z::Tag(), factors.data());
  for (Index m = 0; m < orders; ++m, from += Z::kReals, to += Z::kReals) {
    (add ? Z::load(to) : Z::zero()).plus_i(Z::load(from) * (Z::all(m) * factor)).store(to);
  }
}

template <class Real>
void turn_spectrum(const EachLane<Real, const std::complex<Real>*>& tables, Index orders,
                   bool conjugate, Real* spectrum) {
  using Z = Lanes<Real>;
  const auto phase = [&](Index entry) HWY_ATTR {
    typename Z::Vector parts[2];
    load_across<Real>(
        parts, [&](int lane) { return reinterpret_cast<const Real*>(tables[lane] + entry); });
    return Z{parts[0], conjugate ? hn::Neg(parts[1]) : parts[1]};
  };
  alignas(64) Real fine[kFinePhases][Z::kReals];
  for (Index m = 0; m < std::min(kFinePhases, orders); ++m) phase(m).store(fine[m]);
  for (Index first = 0; first < orders; first += kFinePhases) {
    const Z coarse = phase(kFinePhases + first / kFinePhases);
    for (Index m = 0; m < std::min(kFinePhases, orders - first); ++m, spectrum += Z::kReals)
      (Z::load(spectrum) * (coarse * Z::load(fine[m]))).store(spectrum);
  }
}

// With n entries, a = x(k), b = conj x(n - k) and w = exp(i pi k / n), the entries' spectrum is
// a + b + i w (a - b) at k, and conj(a + b - i w (a - b)) at n - k. The DFT has the sign -, so the
// two change places.
template <class Real>
void pack_spectrum(const RealDft<Real>& ring, Real* spectrum, Index orders, Real* work) {
  using Z = Lanes<Real>;
  const Index n = ring.dft->length;
  const int* const places = ring.input_places.data();
  const std::complex<Real>* const turns = ring.turns.data();
  Z::zero().store(spectrum + orders * Z::kReals);
  const auto order = [&](Index m)
                         HWY_ATTR { return Z::load(spectrum + std::min(m, orders) * Z::kReals); };
  Z{order(0).re + order(n).re, order(0).re - order(n).re}.store(work);
  for (Index k = 1; 2 * k <= n; ++k) {
    const Z a = order(k);
    const Z mirror = order(n - k);
    const Z sum{a.re + mirror.re, a.im - mirror.im};
    const Z gap = Z{a.re - mirror.re, a.im + mirror.im} * Z::broadcast(turns[k]);
    Real* const one = work + Index{places[n - k]} * Z::kReals;
    Real* const other = work + Index{places[k]} * Z::kReals;
    sum.plus_i(gap).store(one);
    Z{sum.re + gap.im, gap.re - sum.im}.store(other);
  }
}

// The transpose: the same with conj w and -i.
template <class Real>
void unpack_spectrum(const RealDft<Real>& ring, const Real* work, Index orders, Real* spectrum) {
  using Z = Lanes<Real>;
  const Index n = ring.dft->length;
  const int* const places = ring.output_places.data();
  const std::complex<Real>* const turns = ring.turns.data();
  const Z first = Z::load(work) + Z::load(work);
  Z{first.re + first.im, Z::all(0)}.store(spectrum);
  if (n < orders) Z{first.re - first.im, Z::all(0)}.store(spectrum + n * Z::kReals);
  for (Index k = 1; 2 * k <= n && k < orders; ++k) {
    const Z a = Z::load(work + Index{places[k]} * Z::kReals);
    const Z mirror = Z::load(work + Index{places[n - k]} * Z::kReals);
    const Z sum{a.re + mirror.re, a.im - mirror.im};
    // The conjugate of -i conj(w) (a - b).
    const Z gap = Z{a.im + mirror.im, a.re - mirror.re} * Z::broadcast(turns[k]);
    Z{sum.re - gap.re, hn::Neg(sum.im + gap.im)}.store(spectrum +
                                                       std::min(n - k, orders) * Z::kReals);
    Z{sum.re + gap.re, sum.im - gap.im}.store(spectrum + k * Z::kReals);
  }
}

/// The vector of a point, among the entries. `Each` points make an entry.
template <int Each, class Real>
HWY_INLINE Real* vector_of(Real* work, const int* places, int n) {
  constexpr Index lanes = Lanes<std::remove_const_t<Real>>::kCount;
  return work + (2 * Index{places[n / Each]} + n % Each) * lanes;
}

/// Calls visit(the places of a run's entries, its offset in the rows, its points), for runs that
/// are cut to at most `Most` points.
template <int Each, Index Most, class Real, class Number, class Visit>
HWY_INLINE void for_each_run(const int* places, const LaneRows<Real, Number>& rows,
                             const Visit& visit) {
  places += rows.points.begin / Each;
  for (Index left = rows.points.size(), run = rows.run, offset = 0; left > 0;) {
    const Index count = std::min({left, run, Most});
    visit(places, offset, count);
    places += count / Each;
    left -= count;
    offset += count;
    if ((run -= count) > 0) continue;
    offset += rows.gap;
    run = rows.block;
  }
}

constexpr Index kAnyRun = Index{1} << 40;

/// row(lane) is where that lane's points go.
template <int Each, class Real, class Row>
HWY_INLINE void store_run(const Real* work, const int* places, Index count, const Row& row) {
  using Z = Lanes<Real>;
  constexpr int block = kBlock<Real>;
  Index i = 0;
  for (; i + block <= count; i += block, places += block / Each) {
    typename Z::Vector x[block];
#pragma GCC unroll 4
    for (int n = 0; n < block; ++n) {
      x[n] = hn::Load(typename Z::Tag(), vector_of<Each>(work, places, n)) + Z::all(0);
    }
    store_across<Real>(x, [&](int lane) { return row(lane) + i; });
  }
  for (int n = 0; i + n < count; ++n) {
    for (int lane = 0; lane < Z::kCount; ++lane)
      row(lane)[i + n] = vector_of<Each>(work, places, n)[lane] + 0;
  }
}

template <int Each, class Real>
void entries_to_rows(const RealDft<Real>& ring, const Real* work, const LaneRows<Real, Real>& to) {
  const EachLane<Real, Real*> rows = to.rows;
  for_each_run<Each, kAnyRun>(
      ring.output_places.data(), to, [&](const int* places, Index offset, Index count) HWY_ATTR {
        store_run<Each>(work, places, count, [&](int lane) { return rows[lane] + offset; });
      });
}

// Streamed writes are fast only in the order of their addresses, so the lanes take turns.
template <int Each, class Real>
void stream_entries(const RealDft<Real>& ring, const Real* work, const LaneRows<Real, Real>& to,
                    Index lanes) {
  constexpr Index most = 1024 / sizeof(Real);
  alignas(64) Real tile[Lanes<Real>::kCount][most + kLine<Real>];
  for_each_run<Each, most>(
      ring.output_places.data(), to, [&](const int* places, Index offset, Index count) HWY_ATTR {
        // A part of a block would leave lines unfinished.
        if (count < std::min(to.block, most / 2)) {
          return store_run<Each>(work, places, count,
                                 [&](int lane) { return to.rows[lane] + offset; });
        }
        store_run<Each>(work, places, count, [&](int lane) { return tile[lane]; });
        for (Index lane = 0; lane < lanes; ++lane) {
          if (to.block == 0) {
            stream_lone_run(tile[lane], count, to.rows[lane] + offset);
          } else {
            copy_run<Writes::streamed>(tile[lane], count, to.rows[lane] + offset);
          }
        }
      });
}

template <int Each, class Real>
void rows_to_entries(const RealDft<Real>& ring, const LaneRows<Real, const Real>& from,
                     Real* work) {
  using Z = Lanes<Real>;
  constexpr int block = kBlock<Real>;
  const EachLane<Real, const Real*> rows = from.rows;
  for_each_run<Each, kAnyRun>(ring.input_places.data(), from,
                              [&](const int* places, Index i, Index count) HWY_ATTR {
                                const auto vector = [&](int n) HWY_ATTR {
                                  Real* const place = vector_of<Each>(work, places, n);
                                  if (Each == 1)
                                    hn::Store(Z::all(0), typename Z::Tag(), place + Z::kCount);
                                  return place;
                                };
                                const Index end = i + count;
                                for (; i + block <= end; i += block, places += block / Each) {
                                  typename Z::Vector x[block];
                                  load_across<Real>(x, [&](int lane) { return rows[lane] + i; });
                                  Real* to[block];
#pragma GCC unroll 4
                                  for (int n = 0; n < block; ++n) to[n] = vector(n);
#pragma GCC unroll 4
                                  for (int n = 0; n < block; ++n)
                                    hn::Store(x[n], typename Z::Tag(), to[n]);
                                }
                                for (int n = 0; i + n < end; ++n) {
                                  for (int lane = 0; lane < Z::kCount; ++lane)
                                    vector(n)[lane] = rows[lane][i + n];
                                }
                              });
}

/// One of two kernels, by whether the ring's length is even.
template <auto Even, auto Odd, class Real, class... Arguments>
void by_length(const RealDft<Real>& ring, Arguments... arguments) {
  (ring.points % 2 == 0 ? Even : Odd)(ring, arguments...);
}

template <class Real>
FftKernels<Real> kernels() {
  return {Lanes<Real>::kCount,
          transform_one<Real>,
          panel_fft<Real>,
          gather_cells<Real>,
          scatter_cells<Real>,
          differentiate_spectrum<Real>,
          turn_spectrum<Real>,
          pack_spectrum<Real>,
          unpack_spectrum<Real>,
          by_length<entries_to_rows<2, Real>, entries_to_rows<1, Real>>,
          by_length<stream_entries<2, Real>, stream_entries<1, Real>>,
          by_length<rows_to_entries<2, Real>, rows_to_entries<1, Real>>};
}

SAGITTA_IN_BOTH_PRECISIONS(kernels);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(kernels);

template <class Real>
FftKernels<Real> fft_kernels() {
  return SAGITTA_DISPATCH(kernels, Real)();
}

template FftKernels<double> fft_kernels();
template FftKernels<float> fft_kernels();

}  // namespace sagitta
#endif
