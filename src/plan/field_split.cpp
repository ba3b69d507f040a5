#include "plan/field_split.hpp"

#include <bit>

namespace sagitta {

FieldSplit::FieldSplit(const SeriesCounts& call, int sets, Index batch_series, Index grain)
    : call_(call), sets_(sets) {
  for (const Family& family : kFamilies) {
    if (call.of(family) == 0) continue;
    fields_[family.kind] = call.of(family) / family.series_per_field();
    series_per_field_[family.kind] += family.series_per_field();
  }
  for (Index& count : series_per_field_) count = std::max<Index>(count, 1);

  Index most_series = 0;
  for (int set = 0; set < sets; ++set) {
    const FieldRanges fields = fields_of(set);
    most_series = std::max(most_series, series_of(fields).total());
    for (int kind = 0; kind < kFieldKinds; ++kind)
      in_batch_[kind] = std::max(in_batch_[kind], fields[kind].size());
  }
  batches_of_.fill({0, 1});
  if (most_series <= batch_series) return;
  batches_ = 0;
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Index fields = in_batch_[kind];
    const Index most = std::max<Index>(batch_series / series_per_field_[kind], 1);
    const Index unit = std::min<Index>(grain, std::bit_floor(static_cast<std::uint64_t>(most)));
    const Index count = ceil_div(fields, fields <= most ? most : most / unit * unit);
    if (count > 1) in_batch_[kind] = round_up(ceil_div(fields, count), unit);
    batches_of_[kind] = {batches_, batches_ + count};
    batches_ += count;
  }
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
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Range all = fields[kind];
    const auto field_at = [&](Index number) {
      const Range own = batches_of_[kind];
      return std::min(
          all.begin + (std::clamp(number, own.begin, own.end) - own.begin) * in_batch_[kind],
          all.end);
    };
    fields[kind] = {field_at(batch), field_at(batch + 1)};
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
