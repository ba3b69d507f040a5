#pragma once

#include <span>
#include <vector>

#include "kernels/extended.hpp"
#include "support/range.hpp"
#include "support/team.hpp"

namespace sagitta {

/// The logarithm of (1-x)^alpha (1+x)^beta, at the point 1 - x.
DoubleDouble log_weight_function(DoubleDouble alpha, DoubleDouble beta, DoubleDouble point);

/// The first function beyond a basis, whose zeros are the Gauss nodes, at a fixed cost for each
/// node and point. Times sqrt(1 - x^2), it solves w'' + Q w = 0. So a Taylor series about each node
/// gives the slope at the next, and the values nearby. Those series converge too slowly near x =
/// +-1, where the caller must run the recurrence.
class NodeFunction {
 public:
  /// The nodes, as 1 - x, must outlive it.
  NodeFunction(const JacobiBasis& basis, const Tridiagonal& recurrence,
               std::span<const DoubleDouble> nodes, const Team& team = Team(1));

  /// The nodes that it covers, with the points between them. It may be empty.
  Range nodes() const { return covered_; }
  DoubleDouble log_gauss_weight(Index node) const;

  /// A point by its nearest node, and the first function there, whose scale the result shares.
  struct Place {
    Index node;
    DoubleDouble offset;
    Tiny first;
  };
  std::vector<DoubleDouble> at(std::span<const Place> places) const;

 private:
  LocalEquation about(Index node, DoubleDouble step) const;
  /// Of the orthonormal first function, times sqrt(1 - x^2).
  DoubleDouble log_envelope(DoubleDouble point) const;

  JacobiBasis basis_;
  DoubleDouble log_mass_;
  std::span<const DoubleDouble> nodes_;
  Range covered_;
  std::vector<DoubleDouble> slopes_;  // of w, at the covered nodes
};

}  // namespace sagitta
