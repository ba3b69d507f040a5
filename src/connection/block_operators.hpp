#pragma once

#include <map>
#include <utility>

#include "operator/program.hpp"

namespace sagitta {

/// The operators that one rank holds, by block and chain.
template <class Real>
class BlockOperators {
 public:
  using Key = std::pair<Index, Index>;

  void keep(Key key, Program<Real> program) { programs_[key] = std::move(program); }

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
