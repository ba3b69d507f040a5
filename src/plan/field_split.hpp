#pragma once

#include "plan/families.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Some of a call's fields: a range of each kind.
using FieldRanges = std::array<Range, kFieldKinds>;

/// Some of a call's fields, and their series. A family takes the first fields of its kind, which
/// need not be all of them.
struct FieldShare {
  FieldRanges fields;
  SeriesCounts series;

  /// The part of it that lies within these ranges.
  FieldShare within(const FieldRanges& some) const;
};

/// All fields of a call whose families take this many series.
FieldShare all_fields(const SeriesCounts& call);

/// Gives the sets equally many series, and each kind in proportion.
void deal_fields(const FieldShare& call, std::span<FieldShare> sets);

/// Cuts each field set's share of a call into batches.
class FieldSplit {
 public:
  /// A batch has at most `batch_series` series, or else one field. Where it can, it has a multiple
  /// of `grain` fields, which is a power of two. `sets` must outlive it.
  FieldSplit(std::span<const FieldShare> sets, Index batch_series, Index grain = 1);

  int sets() const { return static_cast<int>(sets_.size()); }
  Index batches() const { return batches_; }

  const FieldShare& share(int set) const { return sets_[set]; }
  /// If there are several batches, each has one kind, since panels and SIMD lanes hold only one.
  FieldShare share(int set, Index batch) const;

  /// The most that measure(share) gives for any batch of any set.
  template <class Measure>
  Index most(const Measure& measure) const {
    Index most = 0;
    for (int set = 0; set < sets(); ++set) {
      for (Index batch = 0; batch < batches_; ++batch)
        most = std::max(most, measure(share(set, batch)));
    }
    return most;
  }
  Index most_series() const {
    return most([](const FieldShare& some) { return some.series.total(); });
  }

 private:
  std::span<const FieldShare> sets_;
  std::array<Index, kFieldKinds> in_batch_{};
  std::array<Range, kFieldKinds> batches_of_{};
  Index batches_ = 1;
};

/// Of all these shares.
Index total_series(std::span<const FieldShare> sets);

}  // namespace sagitta
