#include "plan/field_split.hpp"

#include <bit>

namespace sagitta {
namespace {

/// The most series that one field of each kind has in any of the shares, and at least 1.
std::array<Index, kFieldKinds> series_per_field(std::span<const FieldShare> shares) {
  std::array<Index, kFieldKinds> each{};
  for (const Family& family : kFamilies) {
    if (std::ranges::any_of(shares,
                            [&](const FieldShare& one) { return one.series.of(family) > 0; }))
      each[family.kind] += family.series_per_field();
  }
  for (Index& count : each) count = std::max<Index>(count, 1);
  return each;
}

// The other kinds are dealt evenly, and scalars make up for their rounding. If scalars are few, an
// earlier set may have taken more than this one's fair end, so those within that rounding count
// too.
Index scalars_before(const FieldShare& call, Index set, Index sets) {
  const std::array each = series_per_field({&call, 1});
  const Index scalars = call.fields[kScalarField].size();
  const Index rounding = std::reduce(each.begin() + 1, each.end());
  Index total = 0;
  for (int kind = 0; kind < kFieldKinds; ++kind) total += each[kind] * call.fields[kind].size();
  Index before = 0;
  for (Index s = set; s > 0 && scalars > 0 && (set - s) * scalars < rounding * sets; --s) {
    Index fair = total * s / sets;
    for (int kind = kScalarField + 1; kind < kFieldKinds; ++kind) {
      fair -= each[kind] * (call.fields[kind].size() * s / sets);
    }
    before = std::max(before, fair / each[kScalarField]);
  }
  return std::min(before, scalars);
}

}  // namespace

FieldShare FieldShare::within(const FieldRanges& some) const {
  FieldShare part{some, {}};
  for (const Family& family : kFamilies) {
    const Index first = fields[family.kind].begin;
    const Range taken{first, first + family.field_of(series.of(family))};
    part.series.counts[family.number] =
        overlap(taken, some[family.kind]).size() * family.series_per_field();
  }
  return part;
}

FieldShare all_fields(const SeriesCounts& call) {
  FieldShare all{{}, call};
  for (const Family& family : kFamilies) {
    Index& end = all.fields[family.kind].end;
    end = std::max(end, family.field_of(call.of(family)));
  }
  return all;
}

void deal_fields(const FieldShare& call, std::span<FieldShare> sets) {
  const Index count = ssize(sets);
  for (Index set = 0; set < count; ++set) {
    FieldRanges fields;
    for (int kind = 0; kind < kFieldKinds; ++kind)
      fields[kind] = part_of(call.fields[kind], set, count);
    fields[kScalarField] = {scalars_before(call, set, count), scalars_before(call, set + 1, count)};
    sets[set] = call.within(fields);
  }
}

Index total_series(std::span<const FieldShare> sets) {
  Index total = 0;
  for (const FieldShare& set : sets) total += set.series.total();
  return total;
}

FieldSplit::FieldSplit(std::span<const FieldShare> sets, Index batch_series, Index grain)
    : sets_(sets) {
  Index most_series = 0;
  for (const FieldShare& set : sets) {
    most_series = std::max(most_series, set.series.total());
    for (int kind = 0; kind < kFieldKinds; ++kind)
      in_batch_[kind] = std::max(in_batch_[kind], set.fields[kind].size());
  }
  batches_of_.fill({0, 1});
  if (most_series <= batch_series) return;
  const std::array each = series_per_field(sets);
  batches_ = 0;
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Index fields = in_batch_[kind];
    const Index most = std::max<Index>(batch_series / each[kind], 1);
    const Index unit = std::min<Index>(grain, std::bit_floor(static_cast<std::uint64_t>(most)));
    // The last batch takes all that is left. A few fields on their own would hide no message.
    const Index before_last = std::max<Index>(fields - most, 0);
    const Index count = ceil_div(before_last, most / unit * unit) + (fields > 0 ? 1 : 0);
    if (count > 1) {
      in_batch_[kind] =
          std::max(round_up(ceil_div(before_last, count - 1), unit), fields / count / unit * unit);
    }
    batches_of_[kind] = {batches_, batches_ + count};
    batches_ += count;
  }
}

FieldShare FieldSplit::share(int set, Index batch) const {
  FieldRanges fields;
  for (int kind = 0; kind < kFieldKinds; ++kind) {
    const Range all = sets_[set].fields[kind];
    const auto field_at = [&](Index number) {
      const Range own = batches_of_[kind];
      if (number >= own.end) return all.end;
      return std::min(all.begin + std::max<Index>(number - own.begin, 0) * in_batch_[kind],
                      all.end);
    };
    fields[kind] = {field_at(batch), field_at(batch + 1)};
  }
  return sets_[set].within(fields);
}

}  // namespace sagitta
