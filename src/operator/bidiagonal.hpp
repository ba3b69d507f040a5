#pragma once

#include "numeric/jacobi.hpp"
#include "operator/circuit.hpp"

namespace sagitta {

// With B square, so that its last entry below the diagonal does not count.

/// Adds B' x to a circuit.
Circuit::Rows multiply_transposed(Circuit& circuit, const Bidiagonal& b, const Circuit::Rows& x);

/// Adds the solution of B' y = x.
Circuit::Rows solve_transposed(Circuit& circuit, const Bidiagonal& b, const Circuit::Rows& x);

}  // namespace sagitta
