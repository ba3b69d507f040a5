#pragma once

#include "plan/families.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Some of a call's scalars and winds.
struct Share {
  Range scalars;
  Range winds;
};

/// Deals a call's fields to the field sets, and cuts each set's into batches. Sets get equally many
/// series, and each kind in proportion.
class FieldSplit {
 public:
  /// A batch has about `batch_series` series, or more if that would make over `most_batches`.
  FieldSplit(const SeriesCounts& cargo, int sets, Index batch_series, Index most_batches)
      : scalars_(std::max(cargo.fields(Family::scalars), cargo.fields(Family::north))),
        winds_(cargo.fields(Family::winds) / 2),
        plain_(cargo.fields(Family::scalars) > 0 ? 1 : 0),
        north_(cargo.fields(Family::north) > 0 ? 1 : 0),
        sets_(sets),
        batches_(std::clamp<Index>(cargo.total() / sets / batch_series, 1, most_batches)) {}

  int sets() const { return sets_; }
  Index batches() const { return batches_; }

  Share share(int set) const {
    return {{scalars_before(set), scalars_before(set + 1)}, part_of({0, winds_}, set, sets_)};
  }

  /// A set's scalars go first, since a panel holds only one kind.
  Share share(int set, Index batch) const {
    const Share all = share(set);
    const Index in_scalars = all.scalars.size() * weight();
    const Range series = part_of({0, cargo_of(all).total()}, batch, batches_);
    const auto starting_in = [&](Range items, Index before, Index weight) {
      const auto item = [&](Index at) {
        return items.begin +
               std::min(ceil_div(std::max<Index>(at - before, 0), weight), items.size());
      };
      return Range{item(series.begin), item(series.end)};
    };
    return {starting_in(all.scalars, 0, weight()), starting_in(all.winds, in_scalars, 2)};
  }

  SeriesCounts cargo_of(Share share) const {
    return {{plain_ * share.scalars.size(), 2 * share.winds.size(), north_ * share.scalars.size()}};
  }

  /// The most that measure(share) gives for any batch of any set.
  template <class Measure>
  Index most(const Measure& measure) const {
    Index most = 0;
    for (int set = 0; set < sets_; ++set) {
      for (Index batch = 0; batch < batches_; ++batch)
        most = std::max(most, measure(share(set, batch)));
    }
    return most;
  }

 private:
  /// Series in a scalar.
  Index weight() const { return std::max<Index>(plain_ + north_, 1); }

  /// Scalars make up for the rounding of the winds. If they are few, an earlier set may have taken
  /// more than this one's fair end.
  Index scalars_before(Index set) const {
    Index before = 0;
    for (Index s = set; s > 0 && scalars_ > 0 && (set - s) * scalars_ < 2 * sets_; --s) {
      const Index fair = (weight() * scalars_ + 2 * winds_) * s / sets_ - 2 * (winds_ * s / sets_);
      before = std::max(before, fair / weight());
    }
    return std::min(before, scalars_);
  }

  Index scalars_;
  Index winds_;
  Index plain_;
  Index north_;
  int sets_;
  Index batches_;
};

}  // namespace sagitta
