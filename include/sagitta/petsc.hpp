#pragma once

// A plan's transforms as PETSc's shell matrices, for real PETSc scalars in double precision.
//
// On each rank, a Vec holds the plan's arrays one after another, with a coefficient as two entries.
// The imaginary parts of order 0 have entries too, which every operator ignores and sets to zero.

#include <petscksp.h>

#include "sagitta/sphere.hpp"

namespace sagitta::petsc {

enum class Transform {
  synthesis,       ///< from a scalar's coefficients to its values
  analysis,        ///< and back
  wind_synthesis,  ///< from vorticity and divergence to u and v
  wind_analysis,   ///< and back
  gradient,        ///< from a scalar's coefficients to its eastward and northward derivatives
  divergence,      ///< from u and v to the coefficients of their divergence
};

/// A MatShell with MatMult and MatMultTranspose, the plain transpose of its entries. `comm` has the
/// ranks of the plan, which must outlive the matrix and stay where it is. Each array has `fields`
/// fields.
PetscErrorCode create_matrix(const SpherePlan& plan, MPI_Comm comm, Transform transform,
                             Index fields, Mat* matrix);

/// Makes `pc` a PCShell that inverts 1 - c Laplacian on `fields` scalars' coefficients. The plan
/// must outlive it and stay where it is.
PetscErrorCode set_helmholtz_inverse(const SpherePlan& plan, double c, Index fields, PC pc);

}  // namespace sagitta::petsc
