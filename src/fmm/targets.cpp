#include "fmm/targets.hpp"

#include <algorithm>

namespace sagitta {
namespace {

/// Near the sources, good poles would lie closer together than the targets do, so those targets are
/// taken one by one. An arc stands for the rest.
constexpr Index kSingle = 12;

/// An arc may not touch a source, and the rank grows as it comes near one.
constexpr Index kGuards = 3;

void add(std::span<const Point> points, Range range, Region& region) {
  region.points.insert(region.points.end(), points.begin() + range.begin,
                       points.begin() + range.end);
}

}  // namespace

Index Targets::first_point(Index source) const {
  if (source == 0) return 0;
  if (kind_ == Kind::anywhere) return source + 1;
  if (source == ssize(sources_)) return ssize(points_);
  const auto is_below = [&](const Point& x) { return gap(x, sources_[source]) < 0; };
  return std::ranges::partition_point(points_, is_below) - points_.begin();
}

Range Targets::in(Range box) const { return {first_point(box.begin), first_point(box.end)}; }

Point Targets::edge(Index source) const {
  if (source == 0) return points_.front();
  return source == ssize(sources_) ? points_.back() : Point{sources_[source]};
}

Region Targets::below(Index end) const {
  Region region;
  if (end == 0) return region;
  const Index first = std::max<Index>(end - kSingle, 0);
  add(points_, {first, end}, region);
  const Point& last = points_[first];
  region.arc = {{last.base, 1e6 * gap(last, sources_.back())}, last};
  return region;
}

Region Targets::inside(Range box) const {
  if (kind_ == Kind::anywhere) return {{}, {{edge(box.begin), edge(box.end)}}};
  const Range own = in(box);
  if (kind_ == Kind::triangular) return below(own.end);
  Region region;
  if (own.size() <= 8 * kSingle) {
    add(points_, own, region);
  } else {
    add(points_, {own.begin, own.begin + kSingle}, region);
    add(points_, {own.end - kSingle, own.end}, region);
    region.arc = {points_[own.begin + kSingle], points_[own.end - kSingle - 1]};
  }
  return region;
}

Region Targets::outside(Range box) const {
  if (kind_ == Kind::anywhere) {
    const Index count = ssize(sources_);
    return {{}, {{edge(box.end % count), edge(box.begin == 0 ? count : box.begin)}}};
  }
  const Range own = in(box);
  if (kind_ == Kind::triangular) return below(own.begin);
  const Index count = ssize(points_);
  const Range near = overlap({own.begin - kSingle, own.end + kSingle}, {0, count});
  Region region;
  add(points_, {near.begin, own.begin}, region);
  add(points_, {own.end, near.end}, region);
  if (near.size() < count) {
    region.arc = {points_[near.end % count], points_[(near.begin + count - 1) % count]};
  }
  return region;
}

bool Targets::guards(Range box, Index source) const {
  const auto near = [&](Index at) { return Range{at - kGuards, at + kGuards}.contains(source); };
  return kind_ == Kind::anywhere && (near(box.begin) || near(box.end));
}

}  // namespace sagitta
