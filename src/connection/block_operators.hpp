#pragma once

#include <map>
#include <utility>
#include <vector>

#include "eigen/tuning.hpp"
#include "operator/program.hpp"
#include "support/team.hpp"

namespace sagitta {

/// The operators that one rank holds, by block and chain.
template <class Real>
class BlockOperators {
 public:
  using Key = std::pair<Index, Index>;

  /// Makes room. After that, threads may `keep` different blocks at the same time.
  void expect(Index block, Index chain) { programs_[{block, chain}]; }

  /// Compiles those of the circuits that are expected, and drops the others.
  void keep(Index block, const std::vector<Index>& chains, std::vector<Circuit> circuits,
            const Tuning& tuning, const Team& team) {
    team.each([&] {
      parallel_for(ssize(chains), team.threads(), [&](Index i, int) {
        const Circuit circuit = std::move(circuits[i]);
        const auto place = programs_.find({block, chains[i]});
        if (place != programs_.end()) place->second = Program<Real>(circuit, tuning.compact);
      });
    });
  }

  /// Null if the rank does not hold it.
  const Program<Real>* find(Index block, Index chain) const {
    const auto place = programs_.find({block, chain});
    return place == programs_.end() ? nullptr : &place->second;
  }

  Footprint footprint() const {
    Footprint total;
    for (const auto& [key, program] : programs_) total += program.footprint();
    return total;
  }

  void list(Tables& tables) {
    for (auto& [key, program] : programs_) program.list(tables);
  }

 private:
  std::map<Key, Program<Real>> programs_;
};

}  // namespace sagitta
