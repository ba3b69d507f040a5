#include "sagitta/eigen.hpp"

#include <array>
#include <optional>

#include "eigen/pencil.hpp"
#include "eigen/tridiagonal.hpp"
#include "jacobi/arguments.hpp"
#include "operator/bidiagonal.hpp"
#include "operator/pipeline.hpp"

namespace sagitta {
namespace {

/// Matrices are scaled to entries of at most 1, and eigenvalues this close need not be told apart
/// to full precision.
constexpr double kGap = 1e-3;
/// The most that the inverse of B's factor may magnify. Beyond it, B is singular in doubles.
constexpr double kMostGrowth = 1e9;

bool has_diagonal(const Banded& matrix, Index d) {
  return d < ssize(matrix.diagonals) &&
         std::ranges::any_of(matrix.diagonals[d], [](double x) { return x != 0; });
}

/// The order of the rows that makes the matrices tridiagonal.
std::vector<Index> tridiagonal_order(Index rows, const Banded& a, const Banded& b) {
  const auto has = [&](Index d) { return has_diagonal(a, d) || has_diagonal(b, d); };
  for (Index d = has(1) ? 2 : 3; d < std::max(ssize(a.diagonals), ssize(b.diagonals)); ++d) {
    if (has(d))
      throw Error("the matrix is not tridiagonal: diagonal " + std::to_string(d) + " is not zero");
  }
  std::vector<Index> order = indices({0, rows});
  if (has(2)) std::stable_partition(order.begin(), order.end(), [](Index i) { return i % 2 == 0; });
  return order;
}

/// The entries (i, k) times 2^-(shifts[i] + shifts[k] + shift), in this order.
struct Scaled {
  const Banded& matrix;
  const std::vector<Index>& order;
  std::vector<int> shifts;

  double raw(Index i, Index k) const {
    const Index d = k < ssize(order) ? order[k] - order[i] : -1;
    return d >= 0 && d < ssize(matrix.diagonals) ? matrix.diagonals[d][order[i]] : 0;
  }

  /// The shift that takes the largest entry just below 1.
  int largest_exponent() const {
    std::optional<int> largest;
    for (Index i = 0; i < ssize(order); ++i) {
      for (const Index k : {i, i + 1}) {
        if (raw(i, k) == 0) continue;
        const int exponent = std::ilogb(raw(i, k)) + 1 - shifts[i] - shifts[k];
        largest = std::max(largest.value_or(exponent), exponent);
      }
    }
    return largest.value_or(0);
  }

  Tridiagonal by(int shift) const {
    const auto entry = [&](Index i, Index k) {
      const double x = raw(i, k) == 0 ? 0 : std::ldexp(raw(i, k), -shifts[i] - shifts[k] - shift);
      return std::abs(x) < 1e-60 ? 0 : x;
    };
    Tridiagonal scaled;
    for (Index i = 0; i < ssize(order); ++i) {
      scaled.diagonal.emplace_back(entry(i, i));
      scaled.beside.emplace_back(entry(i, i + 1));
    }
    return scaled;
  }
};

/// The lower bidiagonal L with B = L' L.
Bidiagonal factor(const Tridiagonal& b, const std::vector<Index>& order) {
  Bidiagonal l{b.diagonal, b.beside};
  double growth = 0;
  for (Index i = ssize(order) - 1; i >= 0; --i) {
    if (i + 1 < ssize(order)) l.below[i] /= l.diagonal[i + 1];
    const DoubleDouble pivot = b.diagonal[i] - l.below[i] * l.below[i];
    if (pivot > 0) l.diagonal[i] = sqrt(pivot);
    growth = std::max(1.0, std::abs(l.below[i].hi) * growth) / l.diagonal[i].hi;
    if (pivot > 0 && growth <= kMostGrowth) continue;
    throw Error("the pencil is not definite: B is " +
                std::string(pivot > 0 ? "singular to working precision" : "not positive definite") +
                " from row " + std::to_string(order[i]) + " on");
  }
  return l;
}

/// `first` takes a vector, in the order of the problem's rows, to the problem's own inputs.
Eigenpairs solve(const Divisible& problem, const Pipeline& first, int shift) {
  const Eigensystem system = divide_and_conquer(problem, {}, default_team());
  Eigenpairs pairs{{}, first.then(Pipeline(system.projection)).transposed()};
  for (const DoubleDouble value : system.spectrum.values) {
    pairs.values.push_back(std::ldexp(value.hi, shift));
    if (!std::isfinite(pairs.values.back())) throw Error("an eigenvalue overflows");
  }
  return pairs;
}

Circuit permutation(const std::vector<Index>& order) {
  Circuit circuit(ssize(order));
  circuit.outputs() = pick(circuit.outputs(), order);
  return circuit;
}

}  // namespace

Eigenpairs eigenpairs(const Banded& a) {
  const Index rows = checked_rows("A", a);
  const std::vector<Index> order = tridiagonal_order(rows, a, a);
  const Scaled scaled{a, order, std::vector<int>(rows)};
  const int shift = scaled.largest_exponent();
  return solve(TridiagonalProblem(scaled.by(shift), kGap), Pipeline(permutation(order)), shift);
}

// With u = L v, the eigenvectors are L^-1 U. The solver's factor has a last row of zeros.
Eigenpairs eigenpairs(const Banded& a, const Banded& b) {
  const Index rows = checked_rows(a, b);
  const std::vector<Index> order = tridiagonal_order(rows, a, b);
  std::vector<int> shifts;
  std::vector<double> scales(rows);
  for (const Index i : order) {
    shifts.push_back(b.diagonals[0][i] > 0 ? std::ilogb(b.diagonals[0][i]) / 2 : 0);
    scales[i] = std::ldexp(1.0, -shifts.back());
  }
  const Bidiagonal l = factor(Scaled{b, order, shifts}.by(0), order);
  const Scaled scaled{a, order, shifts};
  const int shift = scaled.largest_exponent();
  Circuit divide = permutation(order);
  divide.outputs() = solve_transposed(divide, l, divide.outputs());
  divide.outputs().push_back(Circuit::kZero);
  const Pencil pencil({scaled.by(shift), l}, rows,
                      [](double value) { return kGap * (1 + std::abs(value)); });
  return solve(pencil, Pipeline::diagonal(scales).then(Pipeline(divide)), shift);
}

}  // namespace sagitta
