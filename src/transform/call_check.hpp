#pragma once

#include "transform/arrays.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Collective. Returns the series that a call on these arrays takes through the stages. Throws on
/// all ranks unless the arrays fit each rank and each other, and all ranks make the same call.
template <class Real>
SeriesCounts check_call(const LocalPart& own, Call call, Map map,
                        const Arrays<const Real>& spectral, const Arrays<const Real>& grid);

}  // namespace sagitta
