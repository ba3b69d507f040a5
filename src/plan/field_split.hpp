#pragma once

#include "plan/families.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Some of a call's fields: a range of each kind.
using FieldRanges = std::array<Range, kFieldKinds>;

/// Deals a call's fields to the field sets, and cuts each set's into batches. Sets get equally many
/// series, and each kind in proportion.
class FieldSplit {
 public:
  /// A batch has at most `batch_series` series, or else one field. Where it can, it has a multiple
  /// of `grain` fields, which is a power of two.
  FieldSplit(const SeriesCounts& call, int sets, Index batch_series, Index grain = 1);

  int sets() const { return sets_; }
  Index batches() const { return batches_; }

  FieldRanges fields_of(int set) const;
  /// If there are several batches, each has one kind, since panels and SIMD lanes hold only one.
  FieldRanges fields_of(int set, Index batch) const;

  SeriesCounts series_of(const FieldRanges& fields) const;

  /// The most that measure(fields) gives for any batch of any set.
  template <class Measure>
  Index most(const Measure& measure) const {
    Index most = 0;
    for (int set = 0; set < sets_; ++set) {
      for (Index batch = 0; batch < batches_; ++batch)
        most = std::max(most, measure(fields_of(set, batch)));
    }
    return most;
  }
  Index most_series() const {
    return most([&](const FieldRanges& fields) { return series_of(fields).total(); });
  }

 private:
  Index scalars_before(Index set) const;

  SeriesCounts call_;
  std::array<Index, kFieldKinds> fields_{};
  std::array<Index, kFieldKinds> series_per_field_{};  // at least 1
  int sets_;
  std::array<Index, kFieldKinds> in_batch_{};
  std::array<Range, kFieldKinds> batches_of_{};
  Index batches_ = 1;
};

}  // namespace sagitta
