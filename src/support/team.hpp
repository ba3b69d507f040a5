#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "sagitta/types.hpp"
#include "support/threads.hpp"

namespace sagitta {

using Bytes = std::vector<std::byte>;

/// Workers that build something together. This one is the threads of a single rank. In a team of
/// several ranks, each runs the same code and holds the same data, and they share only its tasks.
class Team {
 public:
  /// Whether a task needs one worker, or can use all of the team that it is given.
  enum class Grain { whole, divisible };
  template <class Result>
  using Task = std::function<Result(Index, const Team&)>;

  explicit Team(int threads) : threads_(threads) {}
  virtual ~Team() = default;

  /// On each rank.
  int threads() const { return threads_; }
  virtual int ranks() const { return 1; }

  /// Runs task(0) ... task(count - 1) on this rank's threads.
  virtual void run(Index count, Grain grain, const Task<void>& task) const;
  /// Runs each of them once in the team, and gives every member all results.
  virtual std::vector<Bytes> share(Index count, Grain grain, const Task<Bytes>& task) const;

 protected:
  /// How many of the last tasks take their turns with all threads. The others get one each.
  Index left_over(Index count, Grain grain) const;

 private:
  int threads_;
};

}  // namespace sagitta
