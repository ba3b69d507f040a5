#pragma once

#include <span>
#include <vector>

#include "eigen/pencil.hpp"
#include "numeric/jacobi.hpp"
#include "operator/circuit.hpp"
#include "support/team.hpp"

namespace sagitta {

/// Many sweeps at once: the connection between basis.raised(steps) and basis, where
/// 0 < steps < basis.size. Its columns are eigenvectors of a tridiagonal pencil.
struct Arrow {
  JacobiBasis basis;
  Index steps;
};

Pencil::Entries pencil_of(const Arrow& arrow);

/// The projection from the arrow's basis on the raised one. The transpose lowers a series.
Circuit build_arrow(const Arrow& arrow, const Tuning& tuning, const Team& team);

}  // namespace sagitta
