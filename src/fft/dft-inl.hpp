// Runs a Dft in each SIMD lane. Highway includes this file once for each target.

#if defined(SAGITTA_DFT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SAGITTA_DFT_INL
#undef SAGITTA_DFT_INL
#else
#define SAGITTA_DFT_INL
#endif

#include "fft/butterfly-inl.hpp"
#include "fft/fft_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {

/// What the passes of one transform share.
template <class Real>
struct DftContext {
  Real* scratch;
  Prefetcher upcoming;
};

/// The factors between the two DFTs of a convolution, from some place on.
template <class Real>
struct Filter {
  const std::complex<Real>* factors;
  /// With place 0, in Rader's methods: entry 0 of the prime's DFT, which the convolution leaves
  /// out.
  Real* head;

  /// Place 0 holds the sum of the entries, and what is added there reaches all results.
  HWY_INLINE Lanes<Real> of_first(Lanes<Real> sum) const {
    using Z = Lanes<Real>;
    if (head == nullptr) return sum * Z::broadcast(factors[0]);
    const Z first = Z::load(head);
    (first + sum).store(head);
    return first + sum * Z::broadcast(factors[0]);
  }
};

enum class Twiddles { none, after, before };

/// The first step of `count` transforms that follow each other.
template <int Radix, Twiddles When, class Real>
HWY_NOINLINE void butterflies(const Dft<Real>& dft, Index count, Real* data,
                              DftContext<Real>& context) {
  using Z = Lanes<Real>;
  Prefetcher upcoming = context.upcoming;
  const Index stride = dft.length / Radix * Z::kReals;
  for (const Real* const end = data + count * Radix * stride; data < end;
       data += (Radix - 1) * stride) {
    const std::complex<Real>* twiddles = dft.twiddles.data();
    for (const Real* const part_end = data + stride; data < part_end; data += Z::kReals) {
      const auto turned = [&](Twiddles now, int q, Z z) SAGITTA_INLINE {
        return When == now && q > 0 ? z * Z::broadcast(twiddles[q - 1]) : z;
      };
      butterfly<Radix>(
          [&](int q)
              SAGITTA_INLINE { return turned(Twiddles::before, q, Z::load(data + q * stride)); },
          [&](int q, Z z)
              SAGITTA_INLINE { turned(Twiddles::after, q, z).store(data + q * stride); });
      if (When != Twiddles::none) twiddles += Radix - 1;
      upcoming.tick();
    }
  }
  context.upcoming = upcoming;
}

/// The last step of a convolution's DFT, its filter, and the first step back.
template <int Radix, class Real>
HWY_NOINLINE void filtered_butterflies(Index count, Real* data, const Filter<Real> filter,
                                       DftContext<Real>& context) {
  using Z = Lanes<Real>;
  Prefetcher upcoming = context.upcoming;
  for (Index first = 0; first < count * Radix; first += Radix, data += Radix * Z::kReals) {
    Z x[Radix];
    butterfly<Radix>([&](int q) SAGITTA_INLINE { return Z::load(data + q * Z::kReals); },
                     [&](int q, Z z) SAGITTA_INLINE {
                       x[q] = q == 0 && first == 0 ? filter.of_first(z)
                                                   : z * Z::broadcast(filter.factors[first + q]);
                     });
    upcoming.tick();
    butterfly<Radix>([&](int q) SAGITTA_INLINE { return x[q]; },
                     [&](int q, Z z) SAGITTA_INLINE { z.store(data + q * Z::kReals); });
    upcoming.tick();
  }
  context.upcoming = upcoming;
}

/// Calls act(the radix as a constant). It must be from 2 to Largest.
template <int Largest, class Act>
HWY_INLINE void with_radix(int radix, const Act& act) {
  if (radix == Largest) return act(std::integral_constant<int, Largest>());
  if constexpr (Largest > 2) with_radix<Largest - 1>(radix, act);
}

/// One DFT of a prime length, once `halves` has the sum and the difference of each pair of entries.
template <class Real>
struct HankelSums {
  using Z = Lanes<Real>;

  /// The pairs of results from v on.
  template <int Pairs>
  HWY_INLINE void tile(Index v, Prefetcher& upcoming) const {
    Z even[Pairs];
    Z odd[Pairs];
#pragma GCC unroll 4
    for (int t = 0; t < Pairs; ++t) {
      even[t] = Z::load(halves + 2 * half * Z::kReals);
      odd[t] = Z::zero();
    }
    const auto* h = reinterpret_cast<const Real*>(kernel + v);
    for (const Real* pair = halves; pair < halves + 2 * half * Z::kReals;
         pair += 2 * Z::kReals, h += 2) {
      // Or GCC carries the roots from turn to turn, and spills the sums to make room.
      asm("" : "+r"(h));
      const Z sum = Z::load(pair);
#pragma GCC unroll 4
      for (int t = 0; t < Pairs; ++t) even[t] = even[t].plus(Z::all(h[2 * t]), sum);
      const Z gap = Z::load(pair + Z::kReals);
#pragma GCC unroll 4
      for (int t = 0; t < Pairs; ++t) odd[t] = odd[t].plus(Z::all(h[2 * t + 1]), gap);
      upcoming.tick();
    }
#pragma GCC unroll 4
    for (int t = 0; t < Pairs; ++t) {
      even[t].plus_i(odd[t]).store(results + (v + t) * stride);
      even[t].minus_i(odd[t]).store(results + (v + t + half) * stride);
    }
  }

  const std::complex<Real>* kernel;
  Index half;
  const Real* halves;  ///< and then entry 0
  Real* results;
  Index stride;
};

template <class Real>
HWY_NOINLINE void prime_sums(const Dft<Real>& dft, Index count, Real* data,
                             DftContext<Real>& context) {
  using Z = Lanes<Real>;
  Prefetcher upcoming = context.upcoming;
  Real* const halves = context.scratch;
  const Index half = dft.radix / 2;
  const Index stride = dft.part() * Z::kReals;
  for (; count > 0; --count, data += dft.radix * stride) {
    for (Real* x = data; x < data + stride; x += Z::kReals) {
      Z total = Z::load(x);
      total.store(halves + 2 * half * Z::kReals);
      for (Index u = 0; u < half; ++u) {
        const Z one = Z::load(x + (1 + u) * stride);
        const Z other = Z::load(x + (1 + u + half) * stride);
        (one + other).store(halves + 2 * u * Z::kReals);
        (one - other).store(halves + (2 * u + 1) * Z::kReals);
        total = total + (one + other);
      }
      total.store(x);
      const HankelSums<Real> sums{dft.kernel.data(), half, halves, x + stride, stride};
      // One pair alone would wait for its own sums.
      Index v = 0;
      for (; (half - v) % kPairsInTile != 0; v += kPairsInTile - 1) {
        sums.template tile<kPairsInTile - 1>(v, upcoming);
      }
      for (; v < half; v += kPairsInTile) sums.template tile<kPairsInTile>(v, upcoming);
    }
  }
  context.upcoming = upcoming;
}

template <class Real>
HWY_NOINLINE void twiddle(const Dft<Real>& dft, Index count, Real* data) {
  using Z = Lanes<Real>;
  const Index part = dft.part();
  for (; count > 0; --count, data += dft.length * Z::kReals) {
    for (Index q = 1; q < dft.radix; ++q) {
      for (Index i = 0; i < part; ++i) {
        Real* const entry = data + (q * part + i) * Z::kReals;
        (Z::load(entry) * Z::broadcast(dft.twiddles[i * (dft.radix - 1) + q - 1])).store(entry);
      }
    }
  }
}

template <class Real>
void convolve(const Dft<Real>& dft, Index count, Real* data, Filter<Real> filter,
              DftContext<Real>& context);

template <class Real>
HWY_NOINLINE void padded_rader(const Dft<Real>& dft, Real* data, DftContext<Real>& context) {
  using Z = Lanes<Real>;
  const Dft<Real>& convolution = *dft.convolution;
  const Index half = dft.radix / 2;
  const Index length = convolution.length;
  const int* const places = dft.places.data();
  Real* const sums = context.scratch;
  Real* const gaps = sums + length * Z::kReals;
  Real* const ones = data + Z::kReals;
  Real* const others = ones + half * Z::kReals;
  for (Index u = 0; u < half; ++u) {
    const Index place = Index{places[u]} * Z::kReals;
    const Z one = Z::load(ones + u * Z::kReals);
    const Z other = Z::load(others + u * Z::kReals);
    (one + other).store(sums + place);
    (one - other).store(gaps + place);
  }
  for (Index u = half; u < length; ++u) {
    const Index place = Index{places[u]} * Z::kReals;
    Z::zero().store(sums + place);
    Z::zero().store(gaps + place);
  }
  convolve(convolution, 1, sums, {dft.kernel.data(), data}, context);
  convolve(convolution, 1, gaps, {dft.kernel.data() + length, nullptr}, context);
  for (Index v = 0; v < half; ++v) {
    const Index place = Index{places[v]} * Z::kReals;
    const Z even = Z::load(sums + place);
    const Z odd = Z::load(gaps + place);
    (even + odd).store(ones + v * Z::kReals);
    (even - odd).store(others + v * Z::kReals);
  }
}

/// Each method's matrix is symmetric, so with the twiddles before it a step is its own transpose.
template <Twiddles When, class Real>
void first_step(const Dft<Real>& dft, Index count, Real* data, DftContext<Real>& context) {
  constexpr Index reals = Lanes<Real>::kReals;
  const bool has_twiddles = !dft.twiddles.empty();
  const bool twiddles_apart = has_twiddles && !takes_twiddles(dft.radix);
  if (twiddles_apart && When == Twiddles::before) twiddle(dft, count, data);
  if (dft.method == DftMethod::butterfly) {
    with_radix<kLargestButterfly>(dft.radix, [&](auto radix) HWY_ATTR {
      if constexpr (takes_twiddles(radix)) {
        if (has_twiddles) return butterflies<radix, When>(dft, count, data, context);
      }
      butterflies<radix, Twiddles::none>(dft, count, data, context);
    });
  } else if (dft.method == DftMethod::sums) {
    prime_sums(dft, count, data, context);
  } else {
    for (Real* x = data; x < data + count * dft.length * reals; x += dft.length * reals) {
      if (dft.method == DftMethod::padded_rader) {
        padded_rader(dft, x, context);
      } else {
        convolve(*dft.convolution, 1, x + reals, {dft.kernel.data(), x}, context);
      }
    }
  }
  if (twiddles_apart && When == Twiddles::after) twiddle(dft, count, data);
}

/// Calls visit(first entry, parts) for as many parts at a time as stay in the first cache.
template <class Real, class Visit>
HWY_INLINE void for_cached_parts(const Dft<Real>& dft, Index count, const Visit& visit) {
  constexpr Index cached = 16384 / (Lanes<Real>::kReals * sizeof(Real));
  const Index parts = count * dft.radix;
  const Index length = dft.rest->length;
  if (parts * length <= cached) return visit(0, parts);
  const Index together = std::max<Index>(cached / length, 1);
  for (Index part = 0; part < parts; part += together) {
    visit(part * length, std::min(together, parts - part));
  }
}

template <class Real>
void transform(const Dft<Real>& dft, Index count, Real* data, DftContext<Real>& context) {
  first_step<Twiddles::after>(dft, count, data, context);
  if (dft.rest == nullptr) return;
  for_cached_parts(dft, count, [&](Index first, Index parts) HWY_ATTR {
    transform(*dft.rest, parts, data + first * Lanes<Real>::kReals, context);
  });
}

/// The transform, the filter, and the transform's transpose.
template <class Real>
void convolve(const Dft<Real>& dft, Index count, Real* data, Filter<Real> filter,
              DftContext<Real>& context) {
  using Z = Lanes<Real>;
  constexpr int largest_filtered = 8;
  if (dft.length <= largest_filtered) {
    return with_radix<largest_filtered>(dft.radix, [&](auto radix) HWY_ATTR {
      filtered_butterflies<radix>(count, data, filter, context);
    });
  }
  first_step<Twiddles::after>(dft, count, data, context);
  if (dft.rest != nullptr) {
    for_cached_parts(dft, count, [&](Index first, Index parts) HWY_ATTR {
      convolve(*dft.rest, parts, data + first * Z::kReals,
               {filter.factors + first, first == 0 ? filter.head : nullptr}, context);
    });
  } else {
    filter.of_first(Z::load(data)).store(data);
    for (Index k = 1; k < count * dft.length; ++k) {
      (Z::load(data + k * Z::kReals) * Z::broadcast(filter.factors[k])).store(data + k * Z::kReals);
    }
  }
  first_step<Twiddles::before>(dft, count, data, context);
}

}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
