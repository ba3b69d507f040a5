#pragma once

#include <vector>

#include "plan/geometry.hpp"

namespace sagitta {

/// The estimates of all routes and block widths that the options leave open, the chosen one first.
/// Throws if the options contradict each other, or if no candidate is within the memory budget.
std::vector<Estimate> route_candidates(const Geometry& geometry, const Options& options,
                                       const Tuning& tuning, Index real_bytes);

}  // namespace sagitta
