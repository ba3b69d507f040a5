// Solves f - c div(h grad f) = b on the unit sphere by PETSc's KSP, as a semi-implicit step does
// when the depth h varies. The inverse for a constant depth is the preconditioner, so the number of
// iterations does not grow with the truncation. PETSc's options apply: try -ksp_monitor.

#include <array>
#include <cmath>
#include <numbers>
#include <sagitta/petsc.hpp>

namespace {

using sagitta::Index;
using sagitta::petsc::Transform;

constexpr double kC = 0.5;

// The manufactured problem, with r = (x, y, z): f = exp(3 x), h = 1 + z / 2.
double solution(double x, double /*z*/) { return std::exp(3 * x); }
double depth(double /*x*/, double z) { return 1 + z / 2; }
double right_side(double x, double z) {
  const double laplacian = 9 * (1 - x * x) - 6 * x;
  return solution(x, z) * (1 - kC * (depth(x, z) * laplacian - 1.5 * x * z));
}

/// Fills each of the Vec's fields with function(x, z).
PetscErrorCode sample(const sagitta::SpherePlan& plan, double (*function)(double, double),
                      int fields, Vec vec) {
  const std::vector<double> latitudes = plan.grid().latitudes();
  double* values = nullptr;
  PetscCall(VecGetArrayWrite(vec, &values));
  Index i = 0;
  for (int field = 0; field < fields; ++field) {
    for (const Index ring : plan.rings()) {
      const double latitude = latitudes[ring] * std::numbers::pi / 180;
      const Index points = plan.grid().ring_points(ring);
      for (Index j = 0; j < points; ++j) {
        const double longitude = 2 * std::numbers::pi * j / points;
        values[i++] = function(std::cos(latitude) * std::cos(longitude), std::sin(latitude));
      }
    }
  }
  return VecRestoreArrayWrite(vec, &values);
}

/// 1 - c div h grad, on coefficients.
PetscErrorCode create_operator(const sagitta::SpherePlan& plan, Mat* helmholtz) {
  std::array<Mat, 2> factors{};
  PetscCall(create_matrix(plan, PETSC_COMM_WORLD, Transform::gradient, 1, factors.data()));
  PetscCall(create_matrix(plan, PETSC_COMM_WORLD, Transform::divergence, 1, &factors[1]));
  Vec h = nullptr;
  PetscCall(MatCreateVecs(factors[0], nullptr, &h));
  PetscCall(sample(plan, depth, 2, h));
  PetscCall(MatDiagonalScale(factors[0], h, nullptr));
  PetscCall(MatScale(factors[1], -kC));

  std::array<Mat, 2> terms{};
  const auto size = static_cast<PetscInt>(2 * plan.spectral_size());
  PetscCall(MatCreateComposite(PETSC_COMM_WORLD, 2, factors.data(), terms.data()));
  PetscCall(MatCompositeSetType(terms[0], MAT_COMPOSITE_MULTIPLICATIVE));
  PetscCall(MatCreateConstantDiagonal(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE,
                                      PETSC_DETERMINE, 1, &terms[1]));
  PetscCall(MatCreateComposite(PETSC_COMM_WORLD, 2, terms.data(), helmholtz));
  for (Mat part : {factors[0], factors[1], terms[0], terms[1]}) PetscCall(MatDestroy(&part));
  return VecDestroy(&h);
}

PetscErrorCode solve(Index truncation, PetscInt* iterations, double* error) {
  const sagitta::SpherePlan plan(
      sagitta::Grid::parse("F" + std::to_string(3 * (truncation + 1) / 4)), truncation,
      PETSC_COMM_WORLD, {.radius = 1});
  Mat analysis = nullptr;
  Mat helmholtz = nullptr;
  PetscCall(create_matrix(plan, PETSC_COMM_WORLD, Transform::analysis, 1, &analysis));
  PetscCall(create_operator(plan, &helmholtz));

  Vec values = nullptr;
  Vec b = nullptr;
  Vec f = nullptr;
  PetscCall(MatCreateVecs(analysis, &values, &b));
  PetscCall(VecDuplicate(b, &f));
  PetscCall(sample(plan, right_side, 1, values));
  PetscCall(MatMult(analysis, values, b));

  KSP ksp = nullptr;
  PC pc = nullptr;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, helmholtz, helmholtz));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(sagitta::petsc::set_helmholtz_inverse(plan, kC, 1, pc));
  PetscCall(KSPSetTolerances(ksp, 1e-12, PETSC_DEFAULT, PETSC_DEFAULT, 200));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPSolve(ksp, b, f));
  PetscCall(KSPGetIterationNumber(ksp, iterations));

  double size = 0;
  PetscCall(sample(plan, solution, 1, values));
  PetscCall(MatMult(analysis, values, b));
  PetscCall(VecAXPY(f, -1, b));
  PetscCall(VecNorm(f, NORM_2, error));
  PetscCall(VecNorm(b, NORM_2, &size));
  *error /= size;

  for (Vec vec : {values, b, f}) PetscCall(VecDestroy(&vec));
  for (Mat mat : {analysis, helmholtz}) PetscCall(MatDestroy(&mat));
  return KSPDestroy(&ksp);
}

}  // namespace

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  bool passed = true;
  PetscInt at_first = 0;
  for (const int truncation : {31, 63, 127, 255}) {
    PetscInt iterations = 0;
    double error = 0;
    PetscCall(solve(truncation, &iterations, &error));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "T%d: %d iterations, relative error %.1e\n", truncation,
                          static_cast<int>(iterations), error));
    if (at_first == 0) at_first = iterations;
    passed = passed && iterations <= at_first && error < 2e-12;
  }
  PetscCall(PetscFinalize());
  return passed ? 0 : 1;
}
