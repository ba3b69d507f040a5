#pragma once

#include <span>

#include "numeric/point.hpp"

namespace sagitta {

/// A row or a column of a Cauchy matrix, whose entries are row.weight column.weight / (row -
/// column). Only rows have offsets.
struct Generator {
  Generator() = default;
  Generator(const Point& at, DoubleDouble factor)
      : base(at.base), offset(at.offset.hi), weight(factor.hi) {}

  DoubleDouble base;
  double offset = 0;
  double weight = 0;
};

/// Writes the matrix by rows. The first `rows` generators are its rows, and the rest its columns.
template <class Real>
void expand_cauchy(std::span<const Generator> generators, Index rows, Real* matrix);

}  // namespace sagitta
