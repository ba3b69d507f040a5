#include "support/team.hpp"

namespace sagitta {

// Threads gain less within a task than between tasks, so they join only if most would be idle.
Index Team::left_over(Index count, Grain grain) const {
  const Index rest = count % threads_;
  return grain == Grain::divisible && (rest == 1 || 3 * rest <= threads_) ? rest : 0;
}

void Team::run(Index count, Grain grain, const Task<void>& task) const {
  const Index apart = count - left_over(count, grain);
  parallel_for(apart, threads_, [&](Index i, int) { task(i, Team(1)); });
  for (Index i = apart; i < count; ++i) task(i, Team(threads_));
}

std::vector<Bytes> Team::share(Index count, Grain grain, const Task<Bytes>& task) const {
  std::vector<Bytes> results(count);
  run(count, grain, [&](Index i, const Team& part) { results[i] = task(i, part); });
  return results;
}

}  // namespace sagitta
