#pragma once

#include <span>

namespace sagitta {

/// sum = a + b and difference = a - b. The four may differ in length and need not be
/// aligned; a and b count as zero beyond their ends.
template <class Real>
void butterfly(std::span<const Real> a, std::span<const Real> b, std::span<Real> sum,
               std::span<Real> difference);

}  // namespace sagitta
