// A sweep from alpha + 2 to alpha is a chain of rotations, s^2 = (n+1)(n+beta+1) / D and
// c^2 = (alpha+1)(2n+alpha+beta+3) / D with D = (n+alpha+2)(n+alpha+beta+2), that hands a carry
// from each row to the next. Scaling the rows turns a rotation into two FMAs,
//
//   x' = x + b carry,   carry' = x + a carry,
//
// whose coefficients are polynomials times one root that all sweeps of a pass share. The scale, a
// product of sines, is applied once a pass, so it stays far from underflow.

#include "kernels/sweeps.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweeps.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Carries fill the register file.
template <int Count>
constexpr int kVectors = std::min((SAGITTA_MANY_REGISTERS ? 27 : 12) / (Count + 1), 3);
/// Rows that take all passes while they are in cache.
constexpr Index kTileRows = 96;

enum class Direction { down, up };

/// One pass's coefficients on a tile of rows. Sweep j ends on the pass's own basis raised by j.
template <class Real>
struct Rotations {
  alignas(64) Real a[kFused<Real>][kTileRows];
  alignas(64) Real b[kFused<Real>][kTileRows];
  alignas(64) Real scale[kFused<Real>][kTileRows];  ///< of a column that takes sweeps 0 ... j
};

/// Formulas in the row n of the basis on which a pass ends, for a vector of rows.
template <class Real>
struct Formulas {
  using Tag = hn::ScalableTag<Real>;
  using Vector = hn::Vec<Tag>;

  double alpha;
  double beta;
  double least_sum;  ///< alpha + beta + 2, which keeps its digits if both are near -1

  static HWY_INLINE Vector all(double x) { return hn::Set(Tag(), static_cast<Real>(x)); }
  static HWY_INLINE Vector before(Vector n, int rows) { return hn::Max(n - all(rows), all(0)); }
  /// x, but 1 in the first row, where several formulas are 0/0 if alpha + beta = -1.
  static HWY_INLINE Vector unless_first(Vector n, Vector x) {
    return hn::IfThenElse(hn::Gt(n, all(0)), x, all(1));
  }

  /// Sweep j has the squared sine above(n - j) / below(n + j).
  HWY_INLINE Vector above(Vector n) const { return n * (n + all(beta)); }
  HWY_INLINE Vector below(Vector n) const {
    return (n + all(alpha + 1)) * unless_first(n, n - all(1) + all(least_sum));
  }
  HWY_INLINE Vector width(Vector n) const { return unless_first(n, n + n + all(alpha + beta + 1)); }
  /// 2 / (J(n) w (w + 1)), where w = width(n) and J is the Jacobi matrix's off-diagonal.
  HWY_INLINE Vector shared_root(Vector n) const {
    return hn::Sqrt((n + n + all(alpha + beta + 3)) / (above(n + all(1)) * below(n) * width(n)));
  }
};

/// Of the first `Count` sweeps.
template <Direction Way, int Count, class Real>
void make_rotations(const Formulas<Real> f, Range rows, Rotations<Real>& out) {
  const hn::ScalableTag<Real> d;
  for (Index i = 0; i < rows.size(); i += hn::MaxLanes(d)) {
    const auto n = hn::Iota(d, static_cast<Real>(rows.begin + i));
    // Going up, the carry is scaled by the b of the row before.
    const auto from = Way == Direction::down ? n : f.before(n, 1);
    const auto root = f.shared_root(from);
    const auto width = f.width(from);
    const auto a_root = Way == Direction::down ? root : root * (width / f.width(n));
    // The powers of two keep both products and their quotient within the range of floats.
    auto above = f.all(0x1p-30);
    auto below = f.all(0x1p-90);
#pragma GCC unroll 8
    for (int j = 0; j < Count; ++j) {
      const auto factor = f.above(f.before(n, j));
      hn::Store(factor * a_root, d, &out.a[j][i]);
      hn::Store(f.all(-(f.alpha + 2 * j + 1)) * width * root, d, &out.b[j][i]);
      above = above * factor;
      below = below * f.below(n + f.all(j));
    }
    if (Count == kFused<Real>)
      hn::Store(hn::Sqrt(above / below) * f.all(0x1p-30), d, &out.scale[Count - 1][i]);
  }
}

/// The scales of columns that join within the pass. Each column meets one of them only once, so a
/// few more roundings buy far fewer roots.
template <class Real>
void make_partial_scales(const Formulas<Real> f, Range rows, Rotations<Real>& out) {
  const hn::ScalableTag<Real> d;
  constexpr int fused = kFused<Real>;
  alignas(64) Real above[kTileRows + kLine<Real>];
  alignas(64) Real below[kTileRows + kLine<Real>];
  for (Index i = 0; i < round_up(rows.size(), hn::MaxLanes(d)) + fused; i += hn::MaxLanes(d)) {
    const auto n = hn::Iota(d, static_cast<Real>(rows.begin + i));
    hn::Store(hn::Sqrt(f.above(f.before(n, fused))), d, above + i);
    hn::Store(f.all(-1) / hn::Sqrt(f.below(n)), d, below + i);
  }
  for (Index i = 0; i < rows.size(); i += hn::MaxLanes(d)) {
    auto scale = f.all(1);
    for (int j = 0; j + 1 < fused; ++j) {
      scale = scale * (hn::LoadU(d, above + i + fused - j) * hn::LoadU(d, below + i + j));
      hn::Store(scale, d, &out.scale[j][i]);
    }
  }
}

/// One pass on one tile.
template <class Real>
struct Pass {
  const Rotations<Real>& rotations;
  Panel<Real> tile;
  Index rows;
  Real* carries;  ///< a row for each sweep, of tile.columns
  const Real* steps;
  Real first_step;
};

/// The first `Count` sweeps of the pass. Some columns may not take the last `Ragged` of them.
template <Direction Way, int Count, int Ragged, int Vectors, class Real>
HWY_NOINLINE void rotate_strip(const Pass<Real>& pass, Index column) {
  static_assert(Vectors == 1 || Ragged == 0);
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  constexpr int fused = kFused<Real>;
  constexpr int sure = Count - Ragged;
  constexpr bool down = Way == Direction::down;
  const Rotations<Real>& g = pass.rotations;
  Real* const saved = pass.carries + column * fused;
  hn::Vec<decltype(d)> carry[Count][Vectors];
  hn::Mask<decltype(d)> takes[Count];
#pragma GCC unroll 8
  for (int j = 0; j < Count; ++j) {
    takes[j] = hn::Gt(hn::LoadU(d, pass.steps + column), hn::Set(d, pass.first_step + j));
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) carry[j][v] = hn::Load(d, saved + (v * fused + j) * lanes);
  }
  const Index step = down ? -pass.tile.stride : pass.tile.stride;
  Index i = down ? pass.rows - 1 : 0;
  Real* row = pass.tile[i] + column;
  for (const Index end = down ? -1 : pass.rows; i != end; i += down ? -1 : 1, row += step) {
    auto scale = hn::Set(d, sure > 0 ? g.scale[std::max(sure - 1, 0)][i] : Real{1});
#pragma GCC unroll 8
    for (int j = sure; j < Count; ++j)
      scale = hn::IfThenElse(takes[j], hn::Set(d, g.scale[j][i]), scale);
    hn::Vec<decltype(d)> x[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      x[v] = hn::Load(d, row + v * lanes);
      if (down) x[v] = hn::Mul(x[v], scale);
    }
#pragma GCC unroll 8
    for (int turn = 0; turn < Count; ++turn) {
      const int j = down ? Count - 1 - turn : turn;
      const auto a = hn::Set(d, g.a[j][i]);
      const auto b = hn::Set(d, g.b[j][i]);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) {
        const auto rotated = hn::MulAdd(b, carry[j][v], x[v]);
        carry[j][v] = hn::MulAdd(a, carry[j][v], x[v]);
        x[v] = j < sure ? rotated : hn::IfThenElse(takes[j], rotated, x[v]);
      }
    }
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      hn::Store(down ? x[v] : hn::Mul(x[v], scale), d, row + v * lanes);
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Count; ++j) {
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) hn::Store(carry[j][v], d, saved + (v * fused + j) * lanes);
  }
}

template <Direction Way, int Count, int Vectors, class Real>
void rotate_strips(const Pass<Real>& pass, Range columns) {
  constexpr Index width = Vectors * hn::MaxLanes(hn::ScalableTag<Real>());
  for (; columns.size() >= width; columns.begin += width) {
    rotate_strip<Way, Count, 0, Vectors>(pass, columns.begin);
  }
  if constexpr (Vectors > 1) rotate_strips<Way, Count, Vectors - 1>(pass, columns);
}

/// The vectors from `column` on, whose last columns all take at least `Count` sweeps. Steps ascend,
/// so only the first of those that need just so many can be ragged.
template <Direction Way, int Count, class Real>
HWY_INLINE void rotate_from(const Pass<Real>& pass, Index column) {
  constexpr Index lanes = hn::MaxLanes(hn::ScalableTag<Real>());
  const Real steps = pass.first_step + Count;
  const auto is_own = [&](Index first) {
    return first < pass.tile.columns &&
           (Count == kFused<Real> || pass.steps[first + lanes - 1] == steps);
  };
  if (is_own(column) && pass.steps[column] < steps) {
    auto* strip = rotate_strip<Way, Count, Count, 1, Real>;
    if (pass.steps[column] + 1 == steps) strip = rotate_strip<Way, Count, 1, 1, Real>;
    strip(pass, column);
    column += lanes;
  }
  Range alike{column, column};
  while (is_own(alike.end)) alike.end += lanes;
  rotate_strips<Way, Count, kVectors<Count>>(pass, alike);
  if constexpr (Count < kFused<Real>) rotate_from<Way, Count + 1>(pass, alike.end);
}

template <Direction Way, class Real>
void sweep(const Sweeps<Real>& s) {
  constexpr Index lanes = hn::MaxLanes(hn::ScalableTag<Real>());
  constexpr int fused = kFused<Real>;
  const auto most_steps = static_cast<Index>(s.steps.back());
  const Index passes = ceil_div(most_steps, fused);
  const Index tiles = ceil_div(s.basis.size, kTileRows);
  const auto first_beyond = [&](Index step) -> Index {
    return std::ranges::upper_bound(s.steps, static_cast<Real>(step)) - s.steps.begin();
  };
  std::fill_n(s.scratch, sweep_scratch(most_steps, s.panel.columns), Real{0});
  Rotations<Real> rotations;
  for (Index t = 0; t < tiles; ++t) {
    const Index tile = Way == Direction::down ? tiles - 1 - t : t;
    for (Index turn = 0; turn < passes; ++turn) {
      const Index step = (Way == Direction::down ? passes - 1 - turn : turn) * fused;
      const Range rows = overlap({tile * kTileRows, (tile + 1) * kTileRows}, {step, s.basis.size});
      if (rows.empty()) continue;
      const DoubleDouble alpha = s.basis.raised(step).alpha;
      const Formulas<Real> formulas{alpha.hi, s.basis.beta.hi, (alpha + s.basis.beta + 2).hi};
      const Range degrees{rows.begin - step, rows.end - step};
      const Index first = first_beyond(step);
      (most_steps - step < fused ? make_rotations<Way, fused - 1, Real>
                                 : make_rotations<Way, fused, Real>)(formulas, degrees, rotations);
      if (s.steps[first] < step + fused || first % lanes != 0)
        make_partial_scales(formulas, degrees, rotations);
      rotate_from<Way, 1>(Pass<Real>{rotations,
                                     {s.panel[rows.begin], s.panel.columns, s.panel.stride},
                                     rows.size(),
                                     s.scratch + step * s.panel.columns,
                                     s.steps.data(),
                                     static_cast<Real>(step)},
                          first / lanes * lanes);
    }
  }
}

template <class Real>
void sweep_either(const Sweeps<Real>& sweeps, bool down) {
  (down ? sweep<Direction::down, Real> : sweep<Direction::up, Real>)(sweeps);
}

SAGITTA_IN_BOTH_PRECISIONS(sweep_either);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(sweep_either);

void sweep_down(const Sweeps<double>& s) { SAGITTA_DISPATCH(sweep_either, double)(s, true); }
void sweep_down(const Sweeps<float>& s) { SAGITTA_DISPATCH(sweep_either, float)(s, true); }
void sweep_up(const Sweeps<double>& s) { SAGITTA_DISPATCH(sweep_either, double)(s, false); }
void sweep_up(const Sweeps<float>& s) { SAGITTA_DISPATCH(sweep_either, float)(s, false); }

}  // namespace sagitta
#endif
