#pragma once

#include <variant>

#include "sagitta/groups.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

// Fields on their way to other ranks or another truncation. All are collective.

/// One root for all fields, or a Routing.
using RootChoice = std::variant<int, Routing>;

/// `call` is scatter or gather, and says which of the arrays is the whole one on the roots.
template <class Real>
void move_with_roots(const LocalPart& own, Call call, SpectralView<const Real> from,
                     SpectralView<Real> to, const RootChoice& roots);
template <class Real>
void move_with_roots(const LocalPart& own, Call call, ValuesView<const Real> from,
                     ValuesView<Real> to, const RootChoice& roots);

/// `target` is null for a plan that has been moved from.
template <class Real>
void change_truncation(const LocalPart& source, SpectralView<const Real> from,
                       const LocalPart* target, SpectralView<Real> to);

}  // namespace sagitta
