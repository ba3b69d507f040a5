#include "operator/cauchy.hpp"

#include "kernels/targets.hpp"
#include "operator/circuit.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operator/cauchy.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sagitta::HWY_NAMESPACE {
namespace {

// The compiler vectorises this for each target.
template <class Real>
void expand(std::span<const Generator> generators, Index rows, Real* HWY_RESTRICT matrix) {
  const Index columns = ssize(generators) - rows;
  double hi[Circuit::kMaxSide];
  double lo[Circuit::kMaxSide];
  double weights[Circuit::kMaxSide];
  for (Index k = 0; k < columns; ++k) {
    const Generator& column = generators[rows + k];
    hi[k] = column.base.hi;
    lo[k] = column.base.lo;
    weights[k] = column.weight;
  }
  for (const Generator row : generators.first(rows)) {
#pragma omp simd
    for (Index k = 0; k < columns; ++k) {
      const double apart = ((row.base.hi - hi[k]) + (row.base.lo - lo[k])) + row.offset;
      matrix[k] = static_cast<Real>(row.weight * weights[k] / apart);
    }
    matrix += columns;
  }
}

SAGITTA_IN_BOTH_PRECISIONS(expand);

}  // namespace
}  // namespace sagitta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sagitta {

SAGITTA_EXPORT(expand);

template <class Real>
void expand_cauchy(std::span<const Generator> generators, Index rows, Real* matrix) {
  SAGITTA_DISPATCH(expand, Real)(generators, rows, matrix);
}

template void expand_cauchy(std::span<const Generator>, Index, double*);
template void expand_cauchy(std::span<const Generator>, Index, float*);

}  // namespace sagitta
#endif
