#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "sagitta/types.hpp"
#include "support/threads.hpp"
#include "support/work.hpp"

namespace sagitta {

using Bytes = std::vector<std::byte>;

/// Workers that build something together. This one is the threads of a single rank.
class Team {
 public:
  explicit Team(int threads) : threads_(threads) {}
  virtual ~Team() = default;

  int threads() const { return threads_; }

  /// Runs each of task(0) ... task(count - 1) once in the team, and gives every member all results.
  virtual std::vector<Bytes> share(Index count, const std::function<Bytes(Index)>& task) const {
    std::vector<Bytes> results(count);
    parallel_for(count, threads_, [&](Index i, int) { results[i] = task(i); });
    return results;
  }

  /// Runs work that each member does for itself. If it fails for one member, all of them throw.
  virtual void each(Work work) const { work(); }

 private:
  int threads_;
};

}  // namespace sagitta
