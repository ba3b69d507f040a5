#pragma once

#include <functional>
#include <vector>

#include "connection/skeleton.hpp"
#include "eigen/tuning.hpp"
#include "sagitta/options.hpp"

namespace sagitta {

/// An operator that the plan holds: an arrow, or an anchor's way to the rings. The figures are sums
/// over the chains that one order has.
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
    /// Whether analysis has a table of its own, with the chain map multiplied in.
    bool has_quadrature = false;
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
  /// Of the domain's own factors, such as the sphere's meridian.
  double last_flops = 0;
  double last_bytes = 0;
  double bytes = 0;
};

/// What the parts of any plan cost, from operation counts and fixed rates. Times are in flops of a
/// matrix product at full speed. Nothing is ever timed, so a plan, and with it every bit of the
/// results, is the same on every run and for any ranks and threads.
class Prices {
 public:
  /// The time of a flop of a structured operator.
  static constexpr double kSmallProducts = 1.3;
  /// The time of a row or ring of a column, into or out of a panel.
  static constexpr double kMove = 100;

  Prices(const Tuning& tuning, Index real_bytes) : tuning_(tuning), real_bytes_(real_bytes) {}

  OperatorCost stored(double flops) const;
  /// A Cauchy matrix by the FMM, given its flops in double precision.
  OperatorCost cauchy(double flops, bool compact) const;
  OperatorCost arrow(double rows, bool compact) const;
  OperatorCost gauss_transform(double rows, bool compact) const;
  OperatorCost fast_evaluation(double rows, double points, bool compact) const;
  /// In the given form, or else in the better one.
  static Estimate::Block anchor(OperatorCost table, OperatorCost fast, AnchorForm form,
                                bool compact);

  // For one of a panel's columns.
  double sweep_time(double rows, double steps, double columns) const;
  /// Through the operators of the plan's last block.
  static double path_time(const Estimate& plan, double columns);

 private:
  OperatorCost eigenvectors(double rows, double level_flops, bool compact) const;

  Tuning tuning_;
  double real_bytes_;
};

/// About how long one core takes to build an operator. These only deal the work, so no bit of a
/// result depends on them.
double seconds_for_eigenvectors(Index rows);
double seconds_for_conversion(Index rows);
double seconds_for_anchor(AnchorForm form, Index rows, Index points);

using Estimator = std::function<Estimate(Route route, Index width, bool compact)>;

/// The estimates of all that the options leave open, the chosen one first. Throws if the options
/// contradict each other, or if no candidate is within the memory budget.
std::vector<Estimate> compare_routes(Index orders, const Options& options,
                                     const Estimator& estimate, Index usual_fields = 1);

}  // namespace sagitta
