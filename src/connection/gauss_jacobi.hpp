#pragma once

#include <vector>

#include "connection/evaluation.hpp"

namespace sagitta {

/// The Gauss rule with basis.size nodes for the basis's weight.
struct GaussRule {
  JacobiBasis basis;
  std::vector<DoubleDouble> points;  ///< 1 - x, ascending
  /// Large exponents take the weights themselves beyond the range of doubles.
  std::vector<DoubleDouble> log_weights;

  /// The functions of another basis at the nodes, divided by the root of this rule's weight
  /// function and multiplied by the roots of its weights. Where the rule is exact for their
  /// products, the columns are orthonormal.
  Evaluation of(const JacobiBasis& functions) const;
};

struct GaussTransform {
  GaussRule rule;
  /// The orthogonal matrix rule.of(rule.basis): the eigenvectors of the Jacobi matrix.
  Circuit circuit;

  /// rule.of(functions), for any basis. The team must call it together.
  Circuit of(const JacobiBasis& functions, const Tuning& tuning, const Team& team) const;
};

/// The nodes and the transform take O(size log size), and the weights O(size).
GaussTransform build_gauss_transform(const JacobiBasis& basis, const Tuning& tuning,
                                     const Team& team);

}  // namespace sagitta
