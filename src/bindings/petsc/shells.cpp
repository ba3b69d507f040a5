#include <algorithm>
#include <limits>
#include <memory>

#include "sagitta/petsc.hpp"

namespace sagitta::petsc {
namespace {

static_assert(std::is_same_v<PetscScalar, double>,
              "sagitta needs a PETSc with real, double scalars");

using Complex = std::complex<double>;

/// No exception may pass through PETSc.
template <class Work>
PetscErrorCode guarded(const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_LIB, "sagitta: %s", error.what());
  }
  return 0;
}

/// Calls work(x's entries, y's entries).
template <class Work>
PetscErrorCode on_entries(Vec x, Vec y, const Work& work) {
  const double* in = nullptr;
  double* out = nullptr;
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  const PetscErrorCode status = guarded([&] { work(in, out); });
  PetscCall(VecRestoreArrayWrite(y, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  return status;
}

template <class Real>
SpectralView<Real> coefficients(Real* entries, Index fields, Index size) {
  return SpectralView<Real>::from_parts(entries, fields, size, 2 * size, 2, 1);
}

class Shell {
 public:
  Shell(const SpherePlan& plan, Transform transform, Index fields)
      : plan_(&plan),
        transform_(transform),
        fields_(fields),
        scaled_(plan.make_spectral(synthesizes() ? 0 : spectral_fields())) {}

  bool synthesizes() const {
    return transform_ == Transform::synthesis || transform_ == Transform::wind_synthesis ||
           transform_ == Transform::gradient;
  }
  Index spectral_entries() const { return 2 * spectral_fields() * plan_->spectral_size(); }
  Index value_entries() const { return value_fields() * plan_->values_size(); }

  void apply(const double* in, double* out) const {
    if (synthesizes()) return plan_->synthesize(spectral_set(in), values_set(out));
    plan_->analyze(values_set(in), spectral_set(out));
  }

  /// The adjoints count each order above 0 twice, and a transpose does not.
  void apply_transpose(const double* in, double* out) {
    if (synthesizes()) {
      plan_->synthesize_adjoint(values_set(in), spectral_set(out));
      return scale_waves(2, out);
    }
    auto* copy = reinterpret_cast<double*>(scaled_.data());
    std::copy_n(in, spectral_entries(), copy);
    scale_waves(0.5, copy);
    plan_->analyze_adjoint(spectral_set(copy), values_set(out));
  }

 private:
  bool has_vorticity() const {
    return transform_ == Transform::wind_synthesis || transform_ == Transform::wind_analysis;
  }
  bool is_scalar() const {
    return transform_ == Transform::synthesis || transform_ == Transform::analysis;
  }
  Index spectral_fields() const { return (has_vorticity() ? 2 : 1) * fields_; }
  Index value_fields() const { return (is_scalar() ? 1 : 2) * fields_; }

  template <class Real>
  SpectralSet<Real> spectral_set(Real* entries) const {
    const SpectralView<Real> all = coefficients(entries, spectral_fields(), plan_->spectral_size());
    if (has_vorticity())
      return {.vorticity = all.slice(0, fields_), .divergence = all.slice(fields_, fields_)};
    if (transform_ == Transform::divergence) return {.divergence = all};
    return {.scalars = all};
  }

  template <class Real>
  ValuesSet<Real> values_set(Real* entries) const {
    const ValuesView<Real> all(entries, value_fields(), plan_->values_size());
    if (is_scalar()) return {.scalars = all};
    const ValuesView<Real> east = all.slice(0, fields_);
    const ValuesView<Real> north = all.slice(fields_, fields_);
    if (transform_ == Transform::gradient) return {.scalars_north = north, .scalars_east = east};
    return {.u = east, .v = north};
  }

  void scale_waves(double factor, double* entries) const {
    for (Index field = 0; field < spectral_fields(); ++field) {
      for (const Index order : plan_->orders()) {
        for (Index i = 0; i < 2 * (plan_->truncation() + 1 - order); ++i)
          *entries++ *= order > 0 ? factor : 1;
      }
    }
  }

  const SpherePlan* plan_;
  Transform transform_;
  Index fields_;
  Fields<Complex> scaled_;
};

template <auto Apply>
PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
  Shell* shell = nullptr;
  PetscCall(MatShellGetContext(matrix, &shell));
  return on_entries(x, y, [&](const double* in, double* out) { (shell->*Apply)(in, out); });
}

PetscErrorCode destroy_shell(Mat matrix) {
  Shell* shell = nullptr;
  PetscCall(MatShellGetContext(matrix, &shell));
  delete shell;
  return 0;
}

struct Helmholtz {
  const SpherePlan* plan;
  double c;
  Index fields;
};

PetscErrorCode invert(PC pc, Vec x, Vec y) {
  Helmholtz* problem = nullptr;
  PetscInt entries = 0;
  PetscCall(PCShellGetContext(pc, &problem));
  PetscCall(VecGetLocalSize(x, &entries));
  return on_entries(x, y, [&](const double* in, double* out) {
    const SpherePlan& plan = *problem->plan;
    // With the Vec's own size, which the plan refuses on all ranks if it is wrong.
    const Index size = entries % (2 * problem->fields) == 0 ? entries / (2 * problem->fields) : -1;
    plan.solve_helmholtz(problem->c, coefficients(in, problem->fields, size),
                         coefficients(out, problem->fields, size));
  });
}

PetscErrorCode destroy_helmholtz(PC pc) {
  Helmholtz* problem = nullptr;
  PetscCall(PCShellGetContext(pc, &problem));
  delete problem;
  return 0;
}

}  // namespace

PetscErrorCode create_matrix(const SpherePlan& plan, MPI_Comm comm, Transform transform,
                             Index fields, Mat* matrix) {
  std::unique_ptr<Shell> shell;
  PetscCall(guarded([&] {
    const double most =
        2.0 * fields *
        std::max(plan.grid().points(), (plan.truncation() + 1) * (plan.truncation() + 2));
    if (fields < 1) throw Error("a matrix needs at least one field");
    if (most > std::numeric_limits<PetscInt>::max())
      throw Error("the matrix needs a PETSc with 64-bit indices");
    shell = std::make_unique<Shell>(plan, transform, fields);
  }));
  auto rows = static_cast<PetscInt>(shell->value_entries());
  auto columns = static_cast<PetscInt>(shell->spectral_entries());
  if (!shell->synthesizes()) std::swap(rows, columns);
  PetscCall(MatCreateShell(comm, rows, columns, PETSC_DETERMINE, PETSC_DETERMINE, shell.release(),
                           matrix));
  const auto set = [&](MatOperation operation, auto* function) {
    return MatShellSetOperation(*matrix, operation, reinterpret_cast<void (*)()>(function));
  };
  PetscCall(set(MATOP_DESTROY, destroy_shell));
  PetscCall(set(MATOP_MULT, multiply<&Shell::apply>));
  return set(MATOP_MULT_TRANSPOSE, multiply<&Shell::apply_transpose>);
}

PetscErrorCode set_helmholtz_inverse(const SpherePlan& plan, double c, Index fields, PC pc) {
  std::unique_ptr<Helmholtz> problem;
  PetscCall(guarded([&] {
    if (fields < 1) throw Error("the preconditioner needs at least one field");
    problem = std::make_unique<Helmholtz>(Helmholtz{&plan, c, fields});
  }));
  // A change of type destroys an earlier shell's context.
  PetscCall(PCSetType(pc, PCNONE));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, problem.release()));
  PetscCall(PCShellSetDestroy(pc, destroy_helmholtz));
  PetscCall(PCShellSetApply(pc, invert));
  PetscCall(PCShellSetApplyTranspose(pc, invert));
  return PCShellSetName(pc, "sagitta's spectral Helmholtz inverse");
}

}  // namespace sagitta::petsc
