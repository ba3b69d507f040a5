#pragma once

#include "sagitta/sphere.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Collective. Throws on all ranks unless the arguments suit the plan, and each other.
template <class Real>
void begin_least_squares(const LocalPart& own, const SpectralSet<const Real>& spectral,
                         const ValuesSet<const Real>& values, const Stopping& stopping,
                         bool is_adjoint);

/// Both are collective, and are made of the plan's own calls.
template <class Real>
std::vector<Fit> fit_values(const BasicSpherePlan<Real>& plan, const ValuesSet<const Real>& values,
                            const SpectralSet<Real>& spectral, const Stopping& stopping);
template <class Real>
std::vector<Fit> fit_adjoint(const BasicSpherePlan<Real>& plan,
                             const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                             const Stopping& stopping);

}  // namespace sagitta
