#pragma once

#include "parallel/distribution.hpp"
#include "sphere/cost_model.hpp"

namespace sagitta {

inline constexpr Index kMaxTruncation = 1'000'000;

/// Every decision of a plan, as plain data. Making one builds nothing and does not call MPI.
struct Blueprint {
  /// Throws if the arguments make no plan.
  Blueprint(Grid target, Index degree, int ranks, const Options& wishes, const Tuning& sizes,
            Index precision);

  Skeleton skeleton() const { return sphere_skeleton(truncation, options.block); }
  bool can_analyze() const { return truncation <= grid.max_truncation(); }
  /// The predicted size of a rank's tables.
  double bytes_on(int rank) const;

  Grid grid;
  Index truncation;
  Options options;  ///< with the automatic choices made
  Tuning tuning;
  Index real_bytes;
  Estimate estimate;
  Distribution distribution;
};

}  // namespace sagitta
