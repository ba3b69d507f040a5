#pragma once

#include <vector>

#include "connection/costs.hpp"
#include "sagitta/grid.hpp"
#include "sagitta/options.hpp"
#include "sphere/chains.hpp"

namespace sagitta {

/// Predicts the costs of the sphere's routes.
class CostModel {
 public:
  CostModel(const Grid& grid, Index truncation, const Tuning& tuning, Index real_bytes);

  /// The estimates of all that the options leave open, the chosen one first. Throws if none of them
  /// is within the memory budget.
  std::vector<Estimate> candidates(const Options& options) const;

 private:
  Estimate estimate(Route route, Index width, AnchorForm form, bool compact) const;
  OperatorCost meridian() const;
  OperatorCost arrow(const Skeleton& skeleton, Index block, bool compact) const;
  Estimate::Block anchor(Index order, AnchorForm form, bool compact) const;
  /// Of one column of a block, from its anchor to the exchange.
  double column_time(const Estimate& plan, Range orders, double columns) const;

  Index truncation_;
  Prices prices_;
  double real_bytes_;
  double ring_bytes_;
  double ring_time_;
  bool equiangular_;
  std::vector<Index> reach_;   // the highest order on each northern ring
  std::vector<double> sines_;  // of their colatitudes
};

}  // namespace sagitta
