#pragma once

#include "parallel/redistribution.hpp"
#include "sphere/rank_part.hpp"

namespace sagitta {

/// A rank's coefficients up to a degree, numbered as in a whole field of that truncation.
std::vector<Holding> holdings_of(const HeldOrders& held, Index degree);

// Fields on their way to other ranks or another truncation. All are collective.

/// `call` is scatter or gather, and says which of the arrays is the whole one on the root.
template <class Real>
void move_with_root(const RankPart& own, Call call, SpectralView<const Real> from,
                    SpectralView<Real> to, int root);
template <class Real>
void move_with_root(const RankPart& own, Call call, ValuesView<const Real> from,
                    ValuesView<Real> to, int root);

/// `target` is null for a plan that has been moved from.
template <class Real>
void change_truncation(const RankPart& source, SpectralView<const Real> from,
                       const RankPart* target, SpectralView<Real> to);

}  // namespace sagitta
