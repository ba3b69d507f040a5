#pragma once

#include "sagitta/sphere.hpp"
#include "transform/local_part.hpp"

namespace sagitta {

/// Collective. `out` may be the same array as `in`. It needs no tables.
template <class Real>
void rotate_spectra(const LocalPart& own, const EulerAngles& angles, SpectralView<const Real> in,
                    SpectralView<Real> out);

}  // namespace sagitta
