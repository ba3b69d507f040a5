#pragma once

#include <vector>

#include "connection/anchors.hpp"
#include "plan/builders.hpp"
#include "plan/choices.hpp"

namespace sagitta {

/// Some operators of a plan's blocks, on all ranks.
struct BlockList {
  std::vector<std::pair<Index, Index>> keys;  ///< the block and the chain of each
  std::vector<Operator> operators;

  /// Collective. Those that this rank uses.
  template <class Real>
  BlockOperators<Real> build(Builder& builder) const {
    std::vector<Program<Real>> programs = builder.programs<Real>(operators);
    BlockOperators<Real> own;
    for (Index i = 0; i < ssize(keys); ++i) {
      if (programs[i].footprint().bytes > 0) own.keep(keys[i], std::move(programs[i]));
    }
    return own;
  }
};

/// The anchors of the direct route, or else the arrows, that any rank's orders pass. Both arguments
/// must outlive the result.
BlockList list_operators(const PlanChoices& choices, const AtNodes& at_nodes);

}  // namespace sagitta
