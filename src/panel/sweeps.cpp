// A sweep from alpha + 2 to alpha is a chain of rotations, s^2 = (n+1)(n+beta+1) / D and
// c^2 = (alpha+1)(2n+alpha+beta+3) / D with D = (n+alpha+2)(n+alpha+beta+2), that hands a carry
// from each row to the next. Scaling the rows turns a rotation into two FMAs,
//
//   x' = x + b carry,   carry' = x + a carry,
//
// whose coefficients are polynomials times one root that all sweeps of a pass share. The scale, a
// product of sines, is applied once a pass, so it stays far from underflow.

#include "panel/sweeps.hpp"

#include "panel/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/sweeps.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kFused = kFusedSweeps;
constexpr int kVectors = HWY_TARGET <= HWY_AVX3 || HWY_ARCH_ARM_A64 ? 3 : 1;
/// Rows that take all passes while they are in cache.
constexpr Index kTileRows = 96;

enum class Direction { down, up };

/// One pass's coefficients on a tile of rows. Sweep j ends on the pass's own basis raised by j.
template <class Real>
struct Rotations {
  alignas(64) Real a[kFused][kTileRows];
  alignas(64) Real b[kFused][kTileRows];
  alignas(64) Real scale[kFused][kTileRows];  ///< of a column that takes sweeps 0 ... j
};

using Doubles = hn::ScalableTag<double>;
using Vector = hn::Vec<Doubles>;

HWY_INLINE Vector plus(Vector x, double y) { return hn::Add(x, hn::Set(Doubles(), y)); }

/// x, but 1 in the first row, where several formulas are 0/0 if alpha + beta = -1.
HWY_INLINE Vector unless_first(Vector n, Vector x) {
  const Doubles d;
  return hn::IfThenElse(hn::Gt(n, hn::Zero(d)), x, hn::Set(d, 1.0));
}

/// 2n + alpha + beta + 1.
HWY_INLINE Vector width(Vector n, const JacobiBasis& p) {
  return unless_first(n, plus(hn::Add(n, n), p.alpha + p.beta + 1));
}

/// 2 / (J(n) w (w + 1)), where w = width(n) and J is the Jacobi matrix's off-diagonal.
HWY_INLINE Vector shared_root(Vector n, const JacobiBasis& p) {
  const Vector low = hn::Mul(plus(n, 1), plus(n, p.beta + 1));
  const Vector high = hn::Mul(plus(n, p.alpha + 1), unless_first(n, plus(n, p.alpha + p.beta + 1)));
  return hn::Sqrt(
      hn::Div(plus(hn::Add(n, n), p.alpha + p.beta + 3), hn::Mul(hn::Mul(low, high), width(n, p))));
}

/// `rows` count from the first degree of p, the basis on which the pass ends.
template <Direction Way, class Real>
void make_rotations(const JacobiBasis& p, Range rows, bool all_scales, Rotations<Real>& out) {
  const Doubles d;
  for (Index i = 0; i < rows.size(); i += hn::MaxLanes(d)) {
    const Vector n = hn::Iota(d, static_cast<double>(rows.begin + i));
    // Going up, the carry is scaled by the b of the row before.
    const Vector from = Way == Direction::down ? n : hn::Max(plus(n, -1), hn::Zero(d));
    const Vector root = shared_root(from, p);
    const Vector from_width = width(from, p);
    const Vector a_root =
        Way == Direction::down ? root : hn::Mul(root, hn::Div(from_width, width(n, p)));
    Vector above = hn::Set(d, 1.0);
    Vector below = above;
    for (int j = 0; j < kFused; ++j) {
      const Vector k = hn::Max(plus(n, -j), hn::Zero(d));
      const Vector sine_above = hn::Mul(k, plus(k, p.beta));
      const Vector sine_below =
          hn::Mul(plus(n, p.alpha + j + 1), unless_first(n, plus(n, p.alpha + p.beta + j + 1)));
      hn::Store(hn::Mul(sine_above, a_root), d, &out.a[j][i]);
      const Vector cosine_above = hn::Mul(hn::Set(d, -(p.alpha + 2 * j + 1)), from_width);
      hn::Store(hn::Mul(cosine_above, root), d, &out.b[j][i]);
      above = hn::Mul(above, sine_above);
      below = hn::Mul(below, sine_below);
      if (all_scales || j == kFused - 1) {
        const Vector sines = hn::Sqrt(hn::Div(above, below));
        hn::Store(j % 2 == 0 ? hn::Neg(sines) : sines, d, &out.scale[j][i]);
      }
    }
  }
}

/// One pass on one tile.
template <class Real>
struct Pass {
  const Rotations<Real>& rotations;
  Panel<Real> tile;
  Index rows;
  Real* carries;  ///< kFused rows of tile.columns
  const Real* steps;
  Real first_step;
};

/// In a ragged strip, some columns take only the first few sweeps of the pass, or none.
template <Direction Way, int Vectors, bool Ragged, class Real>
HWY_NOINLINE void rotate_strip(const Pass<Real> pass, Index column) {
  static_assert(Vectors == 1 || !Ragged);
  const hn::ScalableTag<Real> d;
  constexpr Index lanes = hn::MaxLanes(d);
  constexpr bool down = Way == Direction::down;
  const Rotations<Real>& g = pass.rotations;
  Real* const saved = pass.carries + column * kFused;
  hn::Vec<decltype(d)> carry[kFused][Vectors];
  hn::Mask<decltype(d)> takes[kFused];
#pragma GCC unroll 8
  for (int j = 0; j < kFused; ++j) {
    takes[j] = hn::Gt(hn::LoadU(d, pass.steps + column), hn::Set(d, pass.first_step + j));
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) carry[j][v] = hn::Load(d, saved + (v * kFused + j) * lanes);
  }
  for (Index count = 0; count < pass.rows; ++count) {
    const Index i = down ? pass.rows - 1 - count : count;
    Real* const row = pass.tile[i] + column;
    auto scale = hn::Set(d, Ragged ? Real{1} : g.scale[kFused - 1][i]);
    if constexpr (Ragged) {
#pragma GCC unroll 8
      for (int j = 0; j < kFused; ++j) {
        scale = hn::IfThenElse(takes[j], hn::Set(d, g.scale[j][i]), scale);
      }
    }
    hn::Vec<decltype(d)> x[Vectors];
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      x[v] = hn::Load(d, row + v * lanes);
      if (down) x[v] = hn::Mul(x[v], scale);
    }
#pragma GCC unroll 8
    for (int turn = 0; turn < kFused; ++turn) {
      const int j = down ? kFused - 1 - turn : turn;
      const auto a = hn::Set(d, g.a[j][i]);
      const auto b = hn::Set(d, g.b[j][i]);
#pragma GCC unroll 8
      for (int v = 0; v < Vectors; ++v) {
        const auto rotated = hn::MulAdd(b, carry[j][v], x[v]);
        carry[j][v] = hn::MulAdd(a, carry[j][v], x[v]);
        x[v] = Ragged ? hn::IfThenElse(takes[j], rotated, x[v]) : rotated;
      }
    }
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) {
      hn::Store(down ? x[v] : hn::Mul(x[v], scale), d, row + v * lanes);
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < kFused; ++j) {
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) hn::Store(carry[j][v], d, saved + (v * kFused + j) * lanes);
  }
}

template <Direction Way, int Vectors, class Real>
void rotate_strips(const Pass<Real>& pass, Index column) {
  constexpr Index width = Vectors * hn::MaxLanes(hn::ScalableTag<Real>());
  for (; column + width <= pass.tile.columns; column += width) {
    rotate_strip<Way, Vectors, false>(pass, column);
  }
  if constexpr (Vectors > 1) rotate_strips<Way, Vectors - 1>(pass, column);
}

template <Direction Way, class Real>
void sweep(const Sweeps<Real>& s) {
  constexpr Index lanes = hn::MaxLanes(hn::ScalableTag<Real>());
  const auto most_steps = static_cast<Index>(s.steps.back());
  const Index passes = ceil_div(most_steps, kFused);
  const Index tiles = ceil_div(s.basis.size, kTileRows);
  const auto first_beyond = [&](Index step) -> Index {
    return std::ranges::upper_bound(s.steps, static_cast<Real>(step)) - s.steps.begin();
  };
  std::fill_n(s.scratch, sweep_scratch(most_steps, s.panel.columns), Real{0});
  Rotations<Real> rotations;
  for (Index t = 0; t < tiles; ++t) {
    const Index tile = Way == Direction::down ? tiles - 1 - t : t;
    for (Index turn = 0; turn < passes; ++turn) {
      const Index step = (Way == Direction::down ? passes - 1 - turn : turn) * kFused;
      const Range rows = overlap({tile * kTileRows, (tile + 1) * kTileRows}, {step, s.basis.size});
      if (rows.empty()) continue;
      const Range ragged{first_beyond(step) / lanes * lanes,
                         round_up(first_beyond(step + kFused - 1), lanes)};
      make_rotations<Way>(s.basis.raised(step), {rows.begin - step, rows.end - step},
                          !ragged.empty(), rotations);
      const Pass<Real> pass{rotations,      {s.panel[rows.begin], s.panel.columns, s.panel.stride},
                            rows.size(),    s.scratch + step * s.panel.columns,
                            s.steps.data(), static_cast<Real>(step)};
      for (Index column = ragged.begin; column < ragged.end; column += lanes) {
        rotate_strip<Way, 1, true>(pass, column);
      }
      rotate_strips<Way, kVectors>(pass, ragged.end);
    }
  }
}

void down_double(const Sweeps<double>& s) { sweep<Direction::down>(s); }
void up_double(const Sweeps<double>& s) { sweep<Direction::up>(s); }

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

HWY_EXPORT(down_double);
HWY_EXPORT(up_double);

void sweep_down(const Sweeps<double>& sweeps) { HWY_DYNAMIC_DISPATCH(down_double)(sweeps); }
void sweep_up(const Sweeps<double>& sweeps) { HWY_DYNAMIC_DISPATCH(up_double)(sweeps); }

}  // namespace sagitta
#endif
