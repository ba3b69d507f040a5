#pragma once

// Divide and conquer with the fast multipole method: O(n log n) in time and memory. The work is in
// double-double arithmetic, on OpenMP's default number of threads, and does not call MPI.

#include <vector>

#include "sagitta/linear_map.hpp"

namespace sagitta {

/// The upper band of a symmetric or an upper triangular matrix.
struct Banded {
  /// diagonals[d][i] is the entry (i, i + d), so each is one shorter than the one before.
  std::vector<std::vector<double>> diagonals;
};

struct Eigenpairs {
  std::vector<double> values;  ///< ascending
  LinearMap vectors;           ///< as its columns, with arbitrary signs
};

/// A V = V diag(values) with V' V = I, for a symmetric tridiagonal A. A pentadiagonal matrix is
/// taken too if it couples no even row to an odd one.
Eigenpairs eigenpairs(const Banded& a);

/// A V = B V diag(values) with V' B V = I, for two such matrices of which B is positive definite.
Eigenpairs eigenpairs(const Banded& a, const Banded& b);

}  // namespace sagitta
