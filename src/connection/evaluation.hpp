#pragma once

#include <span>
#include <vector>

#include "eigen/tridiagonal.hpp"
#include "kernels/extended.hpp"
#include "numeric/jacobi.hpp"
#include "operator/circuit.hpp"
#include "support/team.hpp"

namespace sagitta {

/// Points in a band of a table. A narrower band stores less of the negligible corner, and its
/// shorter sums in the transpose lose less of a large mean.
inline constexpr Index kTableBand = 48;

/// The map from a series in a Jacobi basis to its values at any points.
struct Evaluation {
  JacobiBasis basis;
  std::vector<DoubleDouble> points;  ///< 1 - x, strictly ascending
  /// The first function at each point. Any factor in it multiplies all functions alike.
  std::vector<Tiny> first;
  /// For Anchors: whether a panel holds the values from the last point to the first.
  bool is_reversed = false;
};

/// Multiplication by 1 - x, whose eigenvalues give the Gauss nodes.
TridiagonalProblem jacobi_matrix(const JacobiBasis& basis);

/// As a table of the functions, less its negligible entries.
Circuit build_table(const Evaluation& evaluation, const Tuning& tuning, const Team& team);

/// In O(size log size + points), by Tygert's method. The eigenvectors of the Jacobi matrix give the
/// values at the Gauss nodes, and the Christoffel-Darboux formula carries them to the points.
Circuit build_fast_evaluation(const Evaluation& evaluation, const Tuning& tuning, const Team& team);

}  // namespace sagitta
