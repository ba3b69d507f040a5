#pragma once

#include <complex>
#include <span>

#include "sagitta/types.hpp"

namespace sagitta {

/// Doubles of scratch space for `turn_about_x`, which must be aligned as a Buffer is.
Index wigner_scratch(Index degree, Index fields);

/// Applies exp(-i theta J_x) to the coefficients of one degree n, in place. Each field has n + 1 in
/// turn, for m = 0 ... n, and those of -m are (-1)^m times their conjugates. `phases` holds
/// exp(-i k theta) from k = 0 to at least n. A field's bits do not depend on the others.
void turn_about_x(Index degree, std::span<const std::complex<double>> phases,
                  std::span<std::complex<double>> fields, double* scratch);

}  // namespace sagitta
