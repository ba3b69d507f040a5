#pragma once

#include "sagitta/fields.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

// Fields on their way to other ranks or another truncation. All are collective.

/// `call` is scatter or gather, and says which of the arrays is the whole one on the root.
template <class Real>
void move_with_root(const LocalPart& own, Call call, SpectralView<const Real> from,
                    SpectralView<Real> to, int root);
template <class Real>
void move_with_root(const LocalPart& own, Call call, ValuesView<const Real> from,
                    ValuesView<Real> to, int root);

/// `target` is null for a plan that has been moved from.
template <class Real>
void change_truncation(const LocalPart& source, SpectralView<const Real> from,
                       const LocalPart* target, SpectralView<Real> to);

}  // namespace sagitta
