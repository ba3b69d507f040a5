#pragma once

#include <memory>
#include <vector>

#include "mpi/redistribution.hpp"
#include "plane/plane_transform.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::plane {

/// A linear map that the ranks of a field set share. Its two sides number their items, and a
/// Redistribution takes them from one pass to the next.
class Pass {
 public:
  /// Forward is towards the grid, and back is the transpose. The arrays have no gaps, and `in` may
  /// be overwritten.
  struct Call {
    Way way;
    Map map;
    ValuesView<double> in;
    ValuesView<double> out;
  };

  virtual ~Pass() = default;

  /// Collective. Makes room for calls with up to this many fields.
  virtual void reserve(Index /*fields*/) {}
  /// Collective. It may throw on one rank alone, but not before its last message.
  virtual void run(const Call& call, StageClock& clock) = 0;
  /// Of this rank's tables.
  virtual Index bytes() const = 0;

  /// What this rank holds on the side of the coefficients, and on that of the grid.
  const std::vector<Holding>& first() const { return first_; }
  const std::vector<Holding>& second() const { return second_; }

 protected:
  std::vector<Holding> first_;
  std::vector<Holding> second_;
};

using Passes = std::vector<std::unique_ptr<Pass>>;

/// The length of an array with these holdings.
inline Index extent_of(std::span<const Holding> holdings) {
  Index extent = 0;
  for (const auto& [items, place] : holdings) extent = std::max(extent, place + items.size());
  return extent;
}

/// A domain without a tree of orders, whose transform is a few passes.
class PassDomain {
 public:
  virtual ~PassDomain() = default;

  /// Collective, and called once. The first pass takes the coefficients by their numbers, and the
  /// last gives the points by theirs. `set` and the domain must outlive the passes.
  virtual Passes make_passes(const Communicator& set, int threads) = 0;
  /// Where a whole field has the coefficients of an order from 0 to T.
  virtual std::vector<Range> coefficients_of(Index order) const = 0;
  virtual void add_nodes(Range points, DomainPlan::Nodes& nodes) const = 0;
};

// `problem` must outlive the result.

/// The wedge and the square's boundary. Collective.
std::unique_ptr<PassDomain> make_curve(const Problem& problem, const Communicator& comm,
                                       int threads);
std::unique_ptr<PassDomain> make_deltoid(const Problem& problem);

}  // namespace sagitta::plane
