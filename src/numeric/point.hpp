#pragma once

#include "numeric/double_double.hpp"

namespace sagitta {

/// A position held as base + offset. A root's base is its nearest pole: root - pole then keeps its
/// relative accuracy however small it is, and the eigenvectors stay orthogonal.
struct Point {
  DoubleDouble base;
  DoubleDouble offset = 0.0;

  DoubleDouble value() const { return base + offset; }
};

/// x - y to a few roundings of the result.
inline double gap(const Point& x, DoubleDouble y) {
  return ((x.base.hi - y.hi) + (x.base.lo - y.lo)) + x.offset.hi;
}

}  // namespace sagitta
