#pragma once

#include <span>

#include "fmm/interpolation.hpp"
#include "support/range.hpp"

namespace sagitta {

/// Where the field of an FMM's sources is wanted. A box is a range of sources, and owns the line
/// from its first source to the next box's; the boxes at the ends own the rest of it.
class Targets {
 public:
  enum class Kind {
    /// At the points.
    fixed,
    /// Anywhere between the two points, as a root finder needs.
    anywhere,
    /// At the points, from sources in their own box and above. The kernel may be any sum of Cauchy
    /// kernels in the source, with poles at the target's point, at those below, and beyond them.
    triangular,
  };

  /// Sources and points ascend, and no point is a source.
  Targets(Kind kind, std::span<const DoubleDouble> sources, std::span<const Point> points)
      : kind_(kind), sources_(sources), points_(points) {}

  std::span<const DoubleDouble> sources() const { return sources_; }
  bool is_triangular() const { return kind_ == Kind::triangular; }

  /// The points in a box. For Kind::anywhere, the intervals: interval j ends at source j.
  Range in(Range box) const;
  Region inside(Range box) const;
  Region outside(Range box) const;

  /// Whether the source is so near an edge of the box that its charge must stay as it is.
  bool guards(Range box, Index source) const;

 private:
  Index first_point(Index source) const;
  Point edge(Index source) const;
  Region below(Index end) const;

  Kind kind_;
  std::span<const DoubleDouble> sources_;
  std::span<const Point> points_;
};

}  // namespace sagitta
