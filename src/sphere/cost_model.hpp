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

  OperatorCost operator+(OperatorCost b) const { return {flops + b.flops, bytes + b.bytes}; }
  OperatorCost operator*(double count) const { return {flops * count, bytes * count}; }
};

/// What a route with a given block width would cost, for one field in one direction.
struct Estimate {
  struct Block {
    OperatorCost own;  ///< its arrow, or its anchor
    AnchorForm form = AnchorForm::automatic;
    Index first_ring = 0;
  };

  /// All operators that a block's orders pass.
  OperatorCost path(Index block) const {
    const bool last = route == Route::direct || block == 0;
    return last ? blocks[block].own : blocks[block].own + path(Skeleton::parent(block));
  }

  Route route = Route::automatic;
  Index width = 0;
  bool compact = false;
  std::vector<Block> blocks;
  /// Time, in flops of a matrix product at full speed, of each order and of the whole transform.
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

  /// The estimates of all that the options leave open, the chosen one first. Throws if none of them
  /// is within the memory budget.
  std::vector<Estimate> candidates(const Options& options) const;

 private:
  Estimate estimate(Route route, Index width, AnchorForm form, bool compact) const;
  OperatorCost stored(double flops) const;
  /// A Cauchy matrix by the FMM, given its flops in double precision.
  OperatorCost cauchy(double flops, bool compact) const;
  OperatorCost eigenvectors(double rows, double level_flops, bool compact) const;
  OperatorCost meridian() const;
  OperatorCost arrow(const Skeleton& skeleton, Index block, bool compact) const;
  Estimate::Block anchor(Index order, AnchorForm form, bool compact) const;
  /// Of one column of a block, from its anchor to the exchange.
  double column_time(const Estimate& plan, Range orders, double columns) const;

  Index truncation_;
  Tuning tuning_;
  double real_bytes_;
  double ring_bytes_;
  double ring_time_;
  bool equiangular_;
  std::vector<Index> reach_;   // the highest order on each northern ring
  std::vector<double> sines_;  // of their colatitudes
};

}  // namespace sagitta
