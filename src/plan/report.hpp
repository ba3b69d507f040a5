#pragma once

#include <functional>
#include <string>

#include "connection/costs.hpp"
#include "plan/distribution.hpp"

namespace sagitta {

/// What a report tells of a plan, on any domain.
struct Outline {
  std::string title;
  std::string last_stage;  ///< its name
  std::vector<Estimate> candidates;
  Skeleton skeleton;
  std::vector<Chain> chains;
  Index parts;  ///< real numbers in a coefficient
  int ranks;
  Distribution distribution;
  std::function<Members(Range orders)> users_of;
  std::function<double(int rank)> bytes_on;
  int field_sets = 1;
  std::string loads = {};  ///< lines on how the ranks share a call

  const Estimate& chosen() const { return candidates.front(); }
};

/// The routes that were compared, the operators with their rank groups, and each rank's share.
std::string describe(const Outline& plan);

}  // namespace sagitta
