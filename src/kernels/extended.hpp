#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "numeric/jacobi.hpp"
#include "numeric/point.hpp"

namespace sagitta {

// The double-double loops of the build, with one point in each SIMD lane.

/// The sums of q / (x - y)^p over all charges, for p = 1, 2 and 3.
struct CauchySums {
  DoubleDouble first;
  DoubleDouble second;
  double third = 0;
};

/// Fills the sums up to p = `powers` for each target. A source at the target's base is left out.
void cauchy_sums(std::span<const Point> targets, std::span<const DoubleDouble> sources,
                 std::span<const DoubleDouble> charges, int powers, std::span<CauchySums> sums);

/// The factor scale (y - root) / (y - pole).
struct Ratio {
  Point root;
  DoubleDouble pole;
  double scale = 1;  ///< a power of two that keeps the running product in range
};

/// The product of the factors at each y. A difference that is exactly zero counts as 1.
void ratio_products(std::span<const DoubleDouble> at, std::span<const Ratio> factors,
                    std::span<DoubleDouble> products);

/// value 2^(-kBits debt): the first function of a recurrence can lie far below the range of
/// doubles at a point where later ones do not.
struct Tiny {
  static constexpr int kBits = 400;

  DoubleDouble value;
  double debt = 0;

  static Tiny from_log(DoubleDouble logarithm) {
    const DoubleDouble unit = kBits * kLog2;
    const double units = std::max(std::floor(-logarithm.hi / unit.hi), 0.0);
    return {exp(logarithm + units * unit), units};
  }
};

/// The last two functions of a recurrence at a point.
struct Tail {
  DoubleDouble before;  ///< p(size - 1)
  DoubleDouble after;   ///< p(size)
};

/// Runs the recurrence from p(0) = first at each point. Unless `table` is empty, it receives p(n)
/// at point i as its entry n points.size() + i, for n < size. Values below 1e-40 may come out as 0.
std::vector<Tail> run_recurrence(const Tridiagonal& recurrence,
                                 std::span<const DoubleDouble> points, std::span<const Tiny> first,
                                 std::span<double> table);

/// (1 + a0 z + ... + a3 z^4) s'' + (r0 + r1 z + r2 z^2) s = 0, with no singular point within |z| =
/// 6, and at most about one turn of s up to z = 1.
struct LocalEquation {
  std::array<DoubleDouble, 4> a;
  std::array<DoubleDouble, 3> r;
};

struct LocalSolution {
  DoubleDouble value;
  DoubleDouble slope;
};

/// At z = 1, from s = 0 and s' = 1 at z = 0, by Taylor's series.
std::vector<LocalSolution> solve_from_zeros(std::span<const LocalEquation> equations);

}  // namespace sagitta
