#pragma once

// With three angles t that sum to 0, z = sum exp(i t) / 3 covers the deltoid. Its polynomials are
// sums of exp(i (k + l, l, 0) . t) over the permutations of t: plain sums for the exponent -1/2,
// and for 1/2 alternating sums of (k + 1, l + 1), divided by that of (1, 1).
//
// The nodes have t1 - t2 = 2 pi i / n and t2 - t3 = 2 pi j / n. There the phase of a wave (p, q) is
// 2 pi ((p + 2q) (j + 2i) / 3n - q i / n), so the transform is a real FFT of n by 3n points.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "plane/pass_choices.hpp"
#include "plane/problem.hpp"

namespace sagitta::plane::deltoid {

/// A real basis function has six pairs of waves (p, q) and (-p, p + q), and each pair lies in one
/// column. Pairs 3 to 5 are the conjugates of the others.
inline constexpr int kWavePairs = 6;

/// The nodes, and the half spectrum of their FFT.
struct Lattice {
  explicit Lattice(const Problem& problem)
      : truncation(problem.truncation),
        shift(problem.domain.weight()[0] > 0 ? 1 : 0),
        n(problem.domain.max_truncation(problem.grid) + 1 + 2 * shift),
        width(3 * n / 2 + 1) {
    for (Index i = 0; i <= n; ++i) {
      sines.push_back(2 * std::sin(std::numbers::pi * std::min(i, n - i) / n));
    }
  }

  /// The alternating sum of (1, 1) is -i times this.
  double denominator(Index i, Index j) const {
    return shift == 0 ? 1 : sines[i] * sines[j] * sines[i + j];
  }

  double weight(Index i, Index j) const {
    const int edges = (i == 0) + (j == 0) + (i + j == n);
    const double images = shift == 1 ? 1 : std::array{6, 3, 1}[edges];
    return images * denominator(i, j) * denominator(i, j) / (3.0 * n * n);
  }

  /// The nodes have i, j >= shift and i + j <= n - shift. This counts those with a lower i.
  Index nodes_before(Index i) const {
    const Index longest = n + 1 - 3 * shift;
    return start_of_row(std::clamp<Index>(i - shift, 0, longest), longest);
  }

  Range coefficients_of(Index l) const {
    return {start_of_row(l, truncation + 1), start_of_row(l + 1, truncation + 1)};
  }

  /// The first wave of a pair of the function (k, l).
  std::pair<Index, Index> wave(int pair, Index k, Index l) const {
    const Index a = std::max(k, l) + shift;
    const Index b = std::min(k, l) + shift;
    const std::array turns{a, b, -a - b, a};
    const Index sign = pair < 3 ? 1 : -1;
    return {sign * turns[pair % 3], sign * turns[pair % 3 + 1]};
  }

  Index truncation;
  Index shift;  ///< 1 for the exponent 1/2
  Index n;
  Index width;  ///< of the half spectrum
  std::vector<double> sines;
};

/// The first of some consecutive numbers for which a condition fails, which then fails for the
/// rest.
template <class Holds>
Index first_failure(Range numbers, const Holds& holds) {
  while (!numbers.empty()) {
    const Index middle = numbers.begin + numbers.size() / 2;
    numbers = holds(middle) ? Range{middle + 1, numbers.end} : Range{numbers.begin, middle};
  }
  return numbers.begin;
}

/// Each rank's part of the work. Ranks beyond the number of rows have none.
struct Slabs {
  Slabs(const Lattice& of, const Communicator& set)
      : lattice(of), ranks(std::min<Index>(set.size(), of.n)), rank(set.rank()) {}

  Range share(Index count, Index who) const {
    return who < ranks ? part_of({0, count}, who, ranks) : Range{};
  }
  Index all_coefficients() const { return lattice.coefficients_of(lattice.truncation).end; }
  Range coefficients(Index who) const { return share(all_coefficients(), who); }
  Range columns(Index who) const { return share(lattice.width, who); }
  Range rows(Index who) const { return share(lattice.n, who); }

  const Lattice& lattice;
  Index ranks;
  Index rank;
};

}  // namespace sagitta::plane::deltoid
