#include "plan/field_split.hpp"

namespace sagitta {

FieldSplit::FieldSplit(const SeriesCounts& call, int sets, Index batch_series, Index most_batches)
    : call_(call),
      sets_(sets),
      batches_(std::clamp<Index>(call.total() / sets / batch_series, 1, most_batches)) {
  for (const Family& family : kFamilies) {
    if (call.of(family) == 0) continue;
    fields_[family.kind] = call.of(family) / family.series_per_field();
    series_per_field_[family.kind] += family.series_per_field();
  }
  for (Index& count : series_per_field_) count = std::max<Index>(count, 1);
}

FieldRanges FieldSplit::fields_of(int set) const {
  FieldRanges fields;
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    fields[kind] = kind == kScalarField ? Range{scalars_before(set), scalars_before(set + 1)}
                                        : part_of({0, fields_[kind]}, set, sets_);
  }
  return fields;
}

FieldRanges FieldSplit::fields_of(int set, Index batch) const {
  FieldRanges fields = fields_of(set);
  const Range series = part_of({0, series_of(fields).total()}, batch, batches_);
  // A field belongs to the batch that has its first series.
  Index before = 0;
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Range all = fields[kind];
    const Index each = series_per_field_[kind];
    const auto field_at = [&](Index place) {
      return all.begin + std::min(ceil_div(std::max<Index>(place - before, 0), each), all.size());
    };
    fields[kind] = {field_at(series.begin), field_at(series.end)};
    before += all.size() * each;
  }
  return fields;
}

SeriesCounts FieldSplit::series_of(const FieldRanges& fields) const {
  SeriesCounts series;
  for (const Family& family : kFamilies) {
    if (call_.of(family) == 0) continue;
    series.counts[family.number] = fields[family.kind].size() * family.series_per_field();
  }
  return series;
}

// The other kinds are dealt evenly, and scalars make up for their rounding. If scalars are few, an
// earlier set may have taken more than this one's fair end, so those within that rounding count
// too.
Index FieldSplit::scalars_before(Index set) const {
  const Index scalars = fields_[kScalarField];
  const Index rounding = std::reduce(series_per_field_.begin() + 1, series_per_field_.end());
  Index before = 0;
  for (Index s = set; s > 0 && scalars > 0 && (set - s) * scalars < rounding * sets_; --s) {
    Index fair = call_.total() * s / sets_;
    for (int kind = kScalarField + 1; kind < kFieldKinds; ++kind) {
      fair -= series_per_field_[kind] * (fields_[kind] * s / sets_);
    }
    before = std::max(before, fair / series_per_field_[kScalarField]);
  }
  return std::min(before, scalars);
}

}  // namespace sagitta
