#pragma once

#include <span>

#include "support/checks.hpp"
#include "support/hash.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Which fields of a call this rank's spectral array holds: all, or with spread fields those that a
/// host's list gives to its field set.
class Owners {
 public:
  Owners(const LocalPart& own, std::span<const int> list) : own_(&own), list_(list) {}

  /// The sets that hold different fields, and this rank's among them.
  int sets() const { return own_->choices().spread_sets(); }
  int own_set() const { return own_->comm().rank() % sets(); }

  /// Throws unless the list suits the plan and this many fields.
  void check(Index fields) const {
    if (list_.empty() && (sets() == 1 || fields == 0)) return;
    if (!own_->choices().options.spread_fields) {
      throw Error("the call names the owners of its fields, but the plan has no spread fields");
    }
    if (ssize(list_) != fields) {
      throw Error("the plan has spread fields, and the call names " + std::to_string(list_.size()) +
                  " owners for " + std::to_string(fields) + " fields");
    }
    for (const int set : list_) {
      if (set < 0 || set >= sets()) require_within("a field's owner", set, 0, sets() - 1);
    }
  }

  int of(Index field) const { return list_.empty() ? 0 : list_[field]; }
  bool holds(Index field) const { return of(field) == own_set(); }
  /// Of a call that has so many in all.
  Index held(Index fields) const {
    return list_.empty() ? fields : std::ranges::count(list_, own_set());
  }
  /// Of a call in which this rank's spectral array has so many.
  Index all(Index held) const { return list_.empty() ? held : ssize(list_); }
  Index hash() const { return Hash().add_all(list_).value(); }

 private:
  const LocalPart* own_;
  std::span<const int> list_;
};

}  // namespace sagitta
