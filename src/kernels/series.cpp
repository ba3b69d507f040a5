#include "kernels/series.hpp"

#include <utility>

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/series.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Calls whole(numbers, cells) for each vector of fields on each entry, and one(number, cell) where
/// the fields are fewer. The last vector may overlap the one before.
template <int Parts, class Real, class Number, class Whole, class One>
HWY_INLINE void for_each_vector(const FieldRows<Number> arrays, const SeriesBlock<Real> block,
                                const Whole& whole, const One& one) {
  constexpr Index lanes = hn::MaxLanes(hn::ScalableTag<Real>());
  const Index fields = block.columns.size() / Parts;
  const Index ahead = 1 + 48 * kLine<Real> / block.columns.size();
  for (Index i = 0; i < block.entries.size(); ++i) {
    Real* const row = block.row(block.entries.begin + i) + block.columns.begin;
    Number* numbers[Parts];
    for (int p = 0; p < Parts; ++p) {
      numbers[p] = arrays.first[p] + i * arrays.strides[p];
      const Number* const later =
          numbers[p] + std::min(ahead, block.entries.size() - 1 - i) * arrays.strides[p];
      for (Index f = 0; f < fields; f += kLine<Real>) __builtin_prefetch(later + f);
      __builtin_prefetch(later + fields - 1);
    }
    for (Index f = 0; f < fields && fields >= lanes; f += lanes) {
      const Index first = std::min(f, fields - lanes);
      whole(numbers, first, row + Parts * first);
    }
    for (Index f = 0; f < fields && fields < lanes; ++f) {
      for (int p = 0; p < Parts; ++p) one(numbers[p][f], row[Parts * f + p]);
    }
  }
}

template <int Parts, class Real>
void interleave_parts(const FieldRows<const Real>& from, const SeriesBlock<Real>& to) {
  const hn::ScalableTag<Real> d;
  for_each_vector<Parts>(
      from, to,
      [&](const Real* const* x, Index f, Real* cells) HWY_ATTR {
        if constexpr (Parts == 2) {
          hn::StoreInterleaved2(hn::LoadU(d, x[0] + f), hn::LoadU(d, x[1] + f), d, cells);
        } else {
          hn::StoreInterleaved4(hn::LoadU(d, x[0] + f), hn::LoadU(d, x[1] + f),
                                hn::LoadU(d, x[2] + f), hn::LoadU(d, x[3] + f), d, cells);
        }
      },
      [](Real number, Real& cell) { cell = number; });
}

template <int Parts, class Real>
void separate_parts(const SeriesBlock<Real>& from, const FieldRows<Real>& to) {
  const hn::ScalableTag<Real> d;
  for_each_vector<Parts>(
      to, from,
      [&](Real* const* x, Index f, const Real* cells) HWY_ATTR {
        hn::Vec<decltype(d)> parts[Parts];
        if constexpr (Parts == 2) {
          hn::LoadInterleaved2(d, cells, parts[0], parts[1]);
        } else {
          hn::LoadInterleaved4(d, cells, parts[0], parts[1], parts[2], parts[3]);
        }
        for (int p = 0; p < Parts; ++p) hn::StoreU(parts[p], d, x[p] + f);
      },
      [](Real& number, Real cell) { number = cell; });
}

/// Whole fields of a block's rows, as few vectors as hold one. With u, a field's columns are the
/// parts of (psi, chi) or (u, v). Then x = (psi, -chi), and i (chi, psi) is x reversed, with the
/// signs + - - +.
template <class Real>
struct WindLanes {
  using Tag = hn::ScalableTag<Real>;
  using Vector = hn::Vec<Tag>;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kVectors = std::max(4 / kLanes, 1);
  static constexpr int kColumns = kVectors * kLanes;

  WindLanes(Real order, bool has_u, Range columns, Index first) {
    for (int v = 0; v < kVectors; ++v) {
      Real of_lanes[3][kLanes];
      for (int lane = 0; lane < kLanes; ++lane) {
        const Index column = first + v * kLanes + lane;
        of_lanes[0][lane] = has_u && column % 4 < 2 ? 1 : -1;
        of_lanes[1][lane] = !has_u ? 0 : column % 4 == 0 || column % 4 == 3 ? order : -order;
        of_lanes[2][lane] = columns.contains(column) ? 1 : 0;
      }
      sign[v] = hn::LoadU(Tag(), of_lanes[0]);
      turn[v] = hn::LoadU(Tag(), of_lanes[1]);
      is_own[v] = hn::Gt(hn::LoadU(Tag(), of_lanes[2]), hn::Zero(Tag()));
    }
  }

  /// Vector v of the fields' columns in reverse.
  static HWY_INLINE Vector reversed(const Vector (&x)[kVectors], int v) {
    if constexpr (kLanes > 4)
      return hn::Reverse4(Tag(), x[v]);
    else
      return hn::Reverse(Tag(), x[kVectors - 1 - v]);
  }

  Vector sign[kVectors];
  Vector turn[kVectors];
  hn::Mask<Tag> is_own[kVectors];
};

template <bool HasU, class Real>
void to_wind_columns(const WindRecurrence<Real> r, const SeriesBlock<Real> block, Index column) {
  using W = WindLanes<Real>;
  const typename W::Tag d;
  const W w(r.order, r.has_u, block.columns, column);
  // Of the entries j + 1 and j + 2.
  typename W::Vector x[2][W::kVectors];
  typename W::Vector divided[2][W::kVectors];
  for (int v = 0; v < W::kVectors; ++v)
    x[0][v] = x[1][v] = divided[0][v] = divided[1][v] = hn::Zero(d);
  for (Index j = block.entries.end - 1; j >= block.entries.begin; --j) {
    Real* const row = block.row(j) + column;
    typename W::Vector now[W::kVectors];
    for (int v = 0; v < W::kVectors; ++v) {
      const auto old = hn::Load(d, row + v * W::kLanes);
      now[v] = old * (w.sign[v] * hn::Set(d, r.scale[j]));
      auto rest = hn::Set(d, r.e_times_m[j + 2]) * x[1][v];
      rest = hn::MulAdd(hn::Set(d, r.e_times_m[j + 1]), now[v], rest);
      if constexpr (HasU) rest = hn::NegMulAdd(w.turn[v], W::reversed(x[0], v), rest);
      const auto next =
          hn::MulSub(hn::Set(d, r.down[j + 2]), divided[1][v], rest) * hn::Set(d, r.inverse_up[j]);
      divided[1][v] = std::exchange(divided[0][v], next);
      const auto wind = hn::MulAdd(hn::Set(d, r.lowering[j]), now[v], next);
      hn::Store(hn::IfThenElse(w.is_own[v], wind, old), d, row + v * W::kLanes);
    }
    for (int v = 0; v < W::kVectors; ++v) x[1][v] = std::exchange(x[0][v], now[v]);
  }
}

template <bool HasU, class Real>
void from_wind_columns(const WindRecurrence<Real> r, const SeriesBlock<Real> block, Index column) {
  using W = WindLanes<Real>;
  const typename W::Tag d;
  const W w(r.order, r.has_u, block.columns, column);
  // Of the entries j and j - 1.
  typename W::Vector divided[2][W::kVectors];
  for (int v = 0; v < W::kVectors; ++v) divided[0][v] = divided[1][v] = hn::Zero(d);
  for (Index j = block.entries.begin; j < block.entries.end; ++j) {
    Real* const row = block.row(j) + column;
    typename W::Vector next[W::kVectors];
    for (int v = 0; v < W::kVectors; ++v) {
      const auto wind = hn::Load(d, row + v * W::kLanes);
      next[v] =
          hn::MulAdd(hn::Set(d, r.down[j]), divided[1][v], wind) * hn::Set(d, r.inverse_up[j]);
      auto rest = hn::Set(d, r.e_times_m[j]) * divided[1][v];
      rest = hn::MulAdd(hn::Set(d, r.e_times_m[j + 1]), next[v], rest);
      if constexpr (HasU) rest = hn::NegMulAdd(w.turn[v], W::reversed(divided[0], v), rest);
      const auto x = hn::MulSub(hn::Set(d, r.lowering[j]), wind, rest);
      const auto potential = x * (w.sign[v] * hn::Set(d, r.scale[j]));
      hn::Store(hn::IfThenElse(w.is_own[v], potential, wind), d, row + v * W::kLanes);
    }
    for (int v = 0; v < W::kVectors; ++v) divided[1][v] = std::exchange(divided[0][v], next[v]);
  }
}

template <auto WithU, auto WithoutU, class Real>
void on_all_columns(const WindRecurrence<Real>& r, const SeriesBlock<Real>& block) {
  constexpr Index width = WindLanes<Real>::kColumns;
  for (Index column = block.columns.begin / width * width; column < block.columns.end;
       column += width) {
    (r.has_u ? WithU : WithoutU)(r, block, column);
  }
}

/// Rotation n is between the entries n and n + 1. Its formulas are those of sweeps.cpp.
template <class Real>
void make_spin_rotations(const SpinSweep<Real>& sweep, Index count, Real* sines, Real* cosines) {
  const hn::ScalableTag<Real> d;
  const auto all = [&](Index x) HWY_ATTR { return hn::Set(d, static_cast<Real>(x)); };
  const Index alpha = sweep.alpha;
  const Index beta = sweep.beta;
  for (Index i = 0; i < count; i += hn::MaxLanes(d)) {
    const auto n = hn::Iota(d, static_cast<Real>(i));
    const auto whole = (n + all(alpha + 2)) * (n + all(alpha + beta + 2));
    hn::StoreU(hn::Sqrt((n + all(1)) * (n + all(beta + 1)) / whole), d, sines + i);
    hn::StoreU(hn::Sqrt(all(alpha + 1) * (n + n + all(alpha + beta + 3)) / whole), d, cosines + i);
  }
}

// With the columns (Re Q, Im Q, Re U, Im U), the exchange is a reversal with the signs - + + -.
template <bool Lowers, class Real>
void spin_sweep(const SpinSweep<Real>& sweep, const SeriesBlock<Real>& entries) {
  using W = WindLanes<Real>;
  const typename W::Tag d;
  const SeriesBlock<Real> block = entries;
  const Index count = block.entries.size() - 1;
  Real* const sines = sweep.scratch;
  Real* const cosines = sines + round_up(count, W::kLanes);
  make_spin_rotations(sweep, count, sines, cosines);
  for (Index column = block.columns.begin / W::kColumns * W::kColumns; column < block.columns.end;
       column += W::kColumns) {
    const W w(-1, true, block.columns, column);
    Real* const lowest = block.row(block.entries.begin) + column;
    typename W::Vector carry[W::kVectors];
    const auto exchange = [&]() SAGITTA_INLINE {
      typename W::Vector turned[W::kVectors];
      for (int v = 0; v < W::kVectors; ++v) turned[v] = w.turn[v] * W::reversed(carry, v);
      for (int v = 0; v < W::kVectors; ++v) carry[v] = turned[v];
    };
    for (int v = 0; v < W::kVectors; ++v)
      carry[v] = Lowers ? hn::Zero(d) : hn::Load(d, lowest + v * W::kLanes);
    for (Index i = 0; i < count; ++i) {
      const Index n = Lowers ? count - 1 - i : i;
      Real* const row = block.row(block.entries.begin + n + 1) + column;
      const auto s = hn::Set(d, sines[n]);
      const auto c = hn::Set(d, cosines[n]);
      if (!Lowers) exchange();
      for (int v = 0; v < W::kVectors; ++v) {
        const auto x = hn::Load(d, row + v * W::kLanes);
        const auto rotated = hn::MulSub(c, carry[v], s * x);
        carry[v] = hn::MulAdd(s, carry[v], c * x);
        hn::Store(hn::IfThenElse(w.is_own[v], rotated, x), d, row + v * W::kLanes);
      }
      if (Lowers) exchange();
    }
    for (int v = 0; v < W::kVectors && Lowers; ++v) {
      Real* const place = lowest + v * W::kLanes;
      hn::Store(hn::IfThenElse(w.is_own[v], carry[v], hn::Load(d, place)), d, place);
    }
  }
}

template <class Real>
SeriesKernels<Real> kernels_on_series() {
  return {[](const FieldRows<const Real>& from, const SeriesBlock<Real>& to) {
            (from.parts == 2 ? interleave_parts<2, Real> : interleave_parts<4, Real>)(from, to);
          },
          [](const SeriesBlock<Real>& from, const FieldRows<Real>& to) {
            (to.parts == 2 ? separate_parts<2, Real> : separate_parts<4, Real>)(from, to);
          },
          on_all_columns<to_wind_columns<true, Real>, to_wind_columns<false, Real>>,
          on_all_columns<from_wind_columns<true, Real>, from_wind_columns<false, Real>>,
          spin_sweep<true, Real>,
          spin_sweep<false, Real>};
}

SAGITTA_IN_BOTH_PRECISIONS(kernels_on_series);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(kernels_on_series);

template <class Real>
SeriesKernels<Real> series_kernels() {
  return SAGITTA_DISPATCH(kernels_on_series, Real)();
}

template SeriesKernels<double> series_kernels();
template SeriesKernels<float> series_kernels();

}  // namespace sagitta
#endif
