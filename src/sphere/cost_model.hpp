#pragma once

#include <vector>

#include "eigen/tuning.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"
#include "sphere/chains.hpp"

namespace sagitta {

/// An operator that the plan holds: an arrow, or an anchor's way to the rings. The figures are sums
/// over the two symmetries, for one parity of the order.
struct OperatorCost {
  double flops = 0;  ///< for each real column
  double bytes = 0;
};

/// What a route with a given block width would cost, for one field in one direction.
struct Estimate {
  struct Block {
    OperatorCost own;  ///< its arrow, or its anchor
    AnchorForm form = AnchorForm::automatic;
    Index first_ring = 0;
  };

  Route route = Route::automatic;
  Index width = 0;
  std::vector<Block> blocks;
  /// Time, in flops of a matrix product at full speed, of each order and of them all.
  std::vector<double> order_times;
  double time = 0;
  double sweep_flops = 0;
  double operator_flops = 0;
  double meridian_flops = 0;
  double meridian_bytes = 0;
  double bytes = 0;
};

/// Predicts costs from operation counts and fixed rates. It never times anything, so a plan, and
/// with it every bit of the results, is the same on every run and for any ranks and threads.
class CostModel {
 public:
  CostModel(const Grid& grid, Index truncation, const Tuning& tuning, Index real_bytes);

  Estimate estimate(Route route, Index width, AnchorForm form) const;

  /// The estimates of all that the options leave open, the fastest first.
  std::vector<Estimate> candidates(const Options& options) const;

  OperatorCost meridian() const;

 private:
  double eigenvector_flops(double rows, double flops_per_level) const;
  OperatorCost arrow(const Skeleton& skeleton, Index block) const;
  Estimate::Block anchor(Index order, AnchorForm form) const;
  OperatorCost of_flops(double flops) const;

  Index truncation_;
  Tuning tuning_;
  double real_bytes_;
  bool interpolates_analysis_;
  std::vector<Index> reach_;   // the highest order on each northern ring
  std::vector<double> sines_;  // of their colatitudes
};

}  // namespace sagitta
