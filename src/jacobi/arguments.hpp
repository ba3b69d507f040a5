#pragma once

#include "numeric/jacobi.hpp"
#include "sagitta/eigen.hpp"
#include "sagitta/jacobi.hpp"
#include "support/checks.hpp"
#include "support/team.hpp"
#include "support/thread_count.hpp"

namespace sagitta {

inline constexpr Index kMaxSize = 10'000'000;

/// Throws unless a caller's weight and size make a basis.
inline JacobiBasis checked_basis(Jacobi weight, Index size) {
  require_exponent("alpha", weight.alpha);
  require_exponent("beta", weight.beta);
  require_within("the size", size, 1, kMaxSize);
  return {weight.alpha, weight.beta, size};
}

/// Throws unless the diagonals are finite and have the right lengths. Returns the number of rows.
inline Index checked_rows(const std::string& name, const Banded& matrix) {
  const Index rows = matrix.diagonals.empty() ? 0 : std::ssize(matrix.diagonals[0]);
  require_within("the size of " + name, rows, 1, kMaxSize);
  for (Index d = 0; d < std::ssize(matrix.diagonals); ++d) {
    const std::vector<double>& diagonal = matrix.diagonals[d];
    const std::string which = "diagonal " + std::to_string(d) + " of " + name;
    if (std::ssize(diagonal) != std::max<Index>(rows - d, 0)) {
      throw Error(which + " has the length " + std::to_string(diagonal.size()) + ", not " +
                  std::to_string(std::max<Index>(rows - d, 0)));
    }
    if (!std::ranges::all_of(diagonal, [](double x) { return std::isfinite(x); })) {
      throw Error(which + " has an entry that is not finite");
    }
  }
  return rows;
}

inline Index checked_rows(const Banded& a, const Banded& b) {
  const Index rows = checked_rows("A", a);
  if (checked_rows("B", b) == rows) return rows;
  throw Error("A has " + std::to_string(rows) + " rows, and B " +
              std::to_string(b.diagonals[0].size()));
}

inline Team default_team() { return Team(threads_for(0)); }

}  // namespace sagitta
