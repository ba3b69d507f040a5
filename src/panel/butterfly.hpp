#pragma once

#include <span>

namespace sagitta {

/// sum = p a + q b and difference = p a - q b. The four may differ in length and need not be
/// aligned; a and b count as zero beyond their ends.
template <class Real>
void butterfly(std::span<const Real> a, Real p, std::span<const Real> b, Real q,
               std::span<Real> sum, std::span<Real> difference);

}  // namespace sagitta
