#pragma once

#include "sagitta/sphere.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Collective.
template <class Real>
std::vector<GridNorms> grid_norms(const LocalPart& own, const Grid& grid,
                                  ValuesView<const Real> values);

}  // namespace sagitta
