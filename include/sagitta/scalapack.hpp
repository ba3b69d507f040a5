#pragma once

// The dense counterpart of sagitta/eigen.hpp, as a check and a baseline. It takes O(n^3) time and
// O(n^2) memory, and its errors grow with the condition number of B.

#include <mpi.h>

#include <vector>

#include "sagitta/eigen.hpp"

namespace sagitta::scalapack {

struct DenseEigenpairs {
  std::vector<double> values;  ///< ascending, on all ranks
  Fields<double> vectors;      ///< on rank 0, one in each field; no fields elsewhere
};

/// A V = B V diag(values) with V' B V = I, for symmetric matrices of any bandwidth, of which B is
/// positive definite. Collective: all ranks give the same matrices, and form a BLACS grid.
DenseEigenpairs eigenpairs(const Banded& a, const Banded& b, MPI_Comm comm);

}  // namespace sagitta::scalapack
