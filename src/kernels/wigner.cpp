// J_x is tridiagonal, with a(m) / 2 between m and m + 1, where a(m)^2 = (n - m) (n + m + 1). Its
// eigenvalues are k = -n ... n, and its eigenvectors the columns of Wigner's d(pi / 2). Each is
// made by the recurrence, used at once, and dropped.
//
// The eigenvector of -k is that of k times (-1)^m, and v(-m) = (-1)^(n - k) v(m). So k and m from 0
// on are enough. Where n - k is even, v meets the real parts of even m and the imaginary parts of
// odd m; where it is odd, the other parts.

#include "kernels/wigner.hpp"

#include <cmath>

#include "kernels/panel.hpp"
#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/wigner.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<double>;
using Vector = hn::Vec<Tag>;
using Complex = std::complex<double>;

constexpr Index kLanes = hn::MaxLanes(Tag());
/// Eigenvectors are made in groups of this many vectors, which hide each other's latency.
constexpr int kVectors = 4;
constexpr Index kGroup = kVectors * kLanes;

/// The eigenvectors of every other k, a group at a time, with a row for each m.
class Eigenvectors {
 public:
  /// Takes (2 + kGroup) (n + 1) doubles.
  Eigenvectors(Index n, double* scratch)
      : n_(n), rows_(scratch), gains_(rows_ + kGroup * (n + 1)), losses_(gains_ + n + 1) {
    double above = 0;
    for (Index m = n; m > 0; --m) {
      const double below = std::sqrt((n - m + 1.0) * (n + m));
      gains_[m] = 2 / below;
      losses_[m] = above / below;
      above = below;
    }
  }

  /// Makes those of k = first, first + 2, ..., after those of the group before. Lanes beyond n
  /// repeat it, and get no weight.
  void make(Index first, std::span<const Complex> phases) {
    top_ = first < 2 ? n_ : last_row_that_counts();
    alignas(64) double lanes[kGroup];
    for (Index l = 0; l < kGroup; ++l) lanes[l] = std::min(first + 2 * l, n_);
    Vector now[kVectors];
    Vector before[kVectors];
    Vector squares[kVectors];
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) {
      now[v] = hn::Set(Tag(), kStart);
      before[v] = squares[v] = hn::Zero(Tag());
    }
    double* const rows = rows_;  // a store of vectors might change a member
    const double* const gains = gains_;
    const double* const losses = losses_;
#pragma GCC unroll 2
    for (Index m = top_; m > 0; --m) {
      const Vector gain = hn::Set(Tag(), gains[m]);
      const Vector loss = hn::Set(Tag(), losses[m]);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        hn::Store(now[v], Tag(), rows + m * kGroup + v * kLanes);
        squares[v] = hn::MulAdd(now[v], now[v], squares[v]);
        const Vector factor = hn::Mul(gain, hn::Load(Tag(), lanes + v * kLanes));
        const Vector next = hn::MulSub(factor, now[v], hn::Mul(loss, before[v]));
        before[v] = now[v];
        now[v] = next;
      }
    }
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) {
      hn::Store(now[v], Tag(), rows + v * kLanes);
      const Vector half = hn::Mul(now[v], hn::Set(Tag(), 0.5));
      hn::Store(hn::MulAdd(half, now[v], squares[v]), Tag(), lanes + v * kLanes);
    }
    last_square_ = lanes[kGroup - 1];
    for (Index l = 0, k = first; l < kGroup; ++l, k += 2) {
      const Complex weight = k > n_ ? Complex() : phases[k] * ((k == 0 ? 1 : 2) / lanes[l]);
      weights_[0][l] = weight.real();
      weights_[1][l] = weight.imag();
    }
  }

  /// Adds the group's share of the result to `sums`, which has a vector for each m. `x` has the
  /// parts that it meets, with that of m = 0 halved. Those of the parity `real` are the real ones.
  void apply(const double* x, Index real, double* sums) const {
    Vector dots[2][kVectors];  // by the parity of m
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) dots[0][v] = dots[1][v] = hn::Zero(Tag());
    for_each_row([&](Index m, const double* row, int parity) SAGITTA_INLINE {
      const Vector part = hn::Set(Tag(), x[m]);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        dots[parity][v] = hn::MulAdd(part, hn::Load(Tag(), row + v * kLanes), dots[parity][v]);
      }
    });
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) {
      // With the real and the imaginary part exchanged, a phase turns the other way.
      const Vector c = hn::LoadU(Tag(), weights_[0] + v * kLanes);
      const Vector s =
          hn::Mul(hn::LoadU(Tag(), weights_[1] + v * kLanes), hn::Set(Tag(), 1.0 - 2 * real));
      const Vector even = hn::NegMulAdd(s, dots[1][v], hn::Mul(c, dots[0][v]));
      dots[1][v] = hn::MulAdd(s, dots[0][v], hn::Mul(c, dots[1][v]));
      dots[0][v] = even;
    }
    for_each_row([&](Index m, const double* row, int parity) SAGITTA_INLINE {
      Vector sum = hn::Load(Tag(), sums + m * kLanes);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) {
        sum = hn::MulAdd(dots[parity][v], hn::Load(Tag(), row + v * kLanes), sum);
      }
      hn::Store(sum, Tag(), sums + m * kLanes);
    });
  }

 private:
  /// Any start serves, since the norm is divided out. From this one the squares stay in range.
  static constexpr double kStart = 0x1p-100;

  /// Beyond m^2 + k^2 = n^2 an eigenvector decays, and faster for a higher k. A recurrence that
  /// starts where the last one was negligible soon forgets its start (Miller), and nothing
  /// underflows.
  Index last_row_that_counts() const {
    const double negligible = 1e-19 * std::sqrt(last_square_);
    Index m = top_;
    while (m > 1 && std::abs(rows_[m * kGroup - 1]) < negligible) --m;
    return m;
  }

  /// Calls visit(m, its row, its parity as a constant).
  template <class Visit>
  HWY_INLINE void for_each_row(const Visit& visit) const {
    const double* row = rows_;
    const Index top = top_;
    for (Index m = 0; m < top; m += 2, row += 2 * kGroup) {
      visit(m, row, 0);
      visit(m + 1, row + kGroup, 1);
    }
    if (top % 2 == 0) visit(top, row, 0);
  }

  Index n_;
  double* rows_;
  // v(m - 1) = k gains[m] v(m) - losses[m] v(m + 1).
  double* gains_;
  double* losses_;
  Index top_ = 0;  // the last row
  double last_square_ = 0;
  /// The real and imaginary parts of exp(-i k theta) over the squared norm, for k and -k together.
  double weights_[2][kGroup]{};
};

void turn_degree(Index n, std::span<const Complex> phases, std::span<Complex> fields,
                 double* scratch) {
  const Index entries = ssize(fields);
  double* const sums = scratch;
  Eigenvectors eigenvectors(n, sums + kLanes * entries);
  double* const x = sums + kLanes * entries + (2 + kGroup) * (n + 1);
  auto* const parts = reinterpret_cast<double*>(fields.data());
  for (Index real = 0; real < 2; ++real) {
    const auto for_each_part = [&](const auto& visit) HWY_ATTR {
      for (Index first = 0; first < entries; first += n + 1) {
        for (Index m = 0; m <= n; ++m) visit(first + m, m, parts[2 * (first + m) + (m + real) % 2]);
      }
    };
    for_each_part([&](Index i, Index m, double part) HWY_ATTR { x[i] = m == 0 ? part / 2 : part; });
    std::fill_n(sums, kLanes * entries, 0.0);
    for (Index k = (n + real) % 2; k <= n; k += 2 * kGroup) {
      eigenvectors.make(k, phases);
      for (Index first = 0; first < entries; first += n + 1) {
        eigenvectors.apply(x + first, real, sums + kLanes * first);
      }
    }
    for_each_part([&](Index i, Index, double& part) HWY_ATTR {
      part = hn::GetLane(hn::SumOfLanes(Tag(), hn::Load(Tag(), sums + kLanes * i)));
    });
  }
}

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

HWY_EXPORT(turn_degree);

Index wigner_scratch(Index degree, Index fields) {
  constexpr Index line = kLine<double>;
  return round_up((degree + 1) * (4 * line + 2 + fields * (line + 1)), line);
}

void turn_about_x(Index degree, std::span<const std::complex<double>> phases,
                  std::span<std::complex<double>> fields, double* scratch) {
  HWY_DYNAMIC_DISPATCH(turn_degree)(degree, phases, fields, scratch);
}

}  // namespace sagitta
#endif
