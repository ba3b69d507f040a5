#pragma once

#include "connection/costs.hpp"
#include "plane/tiers.hpp"
#include "plan/distribution.hpp"

namespace sagitta::domains {

/// The estimates of all routes that the options leave open, the chosen one first.
std::vector<Estimate> compare_routes(const Problem& problem, const Tiers& tiers,
                                     const Options& options);

/// Consecutive orders of equal cost, and equal shares of this many rings.
Distribution distribute(const Estimate& estimate, Index rings, int ranks);

/// The ranks that hold any of these orders.
Members users_of(const Distribution& distribution, Range orders);

/// The predicted size of the tables that these orders need.
double bytes_for(const Estimate& estimate, const Tiers& tiers, Range orders);

}  // namespace sagitta::domains
