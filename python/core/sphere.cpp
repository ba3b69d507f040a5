#include "bindings.hpp"
#include "sphere/diagnostics.hpp"

namespace sagitta::python {
namespace {

void bind_diagnostics(nb::module_& module) {
  nb::enum_<Diagnostic> diagnostics(module, "Diagnostic");
  for (int i = 0; i <= static_cast<int>(Diagnostic::gradient_north); ++i) {
    const auto diagnostic = static_cast<Diagnostic>(i);
    diagnostics.value(std::string(name_of(diagnostic)).c_str(), diagnostic);
  }
  module.def("diagnostics_named", &diagnostics_named)
      .def("needs_vorticity", &needs_vorticity)
      .def("needs_divergence", &needs_divergence)
      .def("is_of_scalar", &is_of_scalar);
}

/// A list with None for the members that take no part.
template <class Set, class T, std::size_t size>
Set set_of(const std::array<std::optional<Array<T>>, size>& arrays) {
  using View = decltype(view_of(*arrays[0]));
  return std::apply([](const auto&... array) { return Set{array ? view_of(*array) : View()...}; },
                    arrays);
}

template <class Real>
void bind_plan(nb::module_& module, const char* name) {
  using Plan = BasicSpherePlan<Real>;
  using Complex = std::complex<Real>;
  using In = const Array<const Complex>&;
  using Out = const Array<Complex>&;
  nb::class_<Plan> plan(module, name);

  plan.def(
          "__init__",
          [](Plan* self, const Grid& grid, Index truncation, std::optional<MPI_Fint> handle,
             const Options& options) {
            MPI_Comm comm = communicator(handle);
            const Turn turn(true);
            new (self) Plan(grid, truncation, comm, options);
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
      .def("orders",
           [](const Plan& self) { return std::vector(self.orders().begin(), self.orders().end()); })
      .def("rings",
           [](const Plan& self) { return std::vector(self.rings().begin(), self.rings().end()); })
      .def("bytes", &Plan::bytes);

  // Scalars, vorticity and divergence on one side; scalars, u, v, north and east on the other.
  plan.def("to_values",
           [](const Plan& self, bool adjoint,
              const std::array<std::optional<Array<const Complex>>, 3>& spectral,
              const std::array<std::optional<Array<Real>>, 5>& values) {
             const auto from = set_of<SpectralSet<const Real>>(spectral);
             const auto to = set_of<ValuesSet<Real>>(values);
             const Turn turn;
             adjoint ? self.analyze_adjoint(from, to) : self.synthesize(from, to);
           })
      .def("to_spectral", [](const Plan& self, bool adjoint,
                             const std::array<std::optional<Array<const Real>>, 5>& values,
                             const std::array<std::optional<Array<Complex>>, 3>& spectral) {
        const auto from = set_of<ValuesSet<const Real>>(values);
        const auto to = set_of<SpectralSet<Real>>(spectral);
        const Turn turn;
        adjoint ? self.synthesize_adjoint(from, to) : self.analyze(from, to);
      });

  plan.def("derive",
           [](const Plan& self, const std::array<std::optional<Array<const Complex>>, 3>& spectral,
              const std::vector<Diagnostic>& wanted, const std::vector<Array<Real>>& values,
              double rotation) {
             const auto from = set_of<SpectralSet<const Real>>(spectral);
             std::vector<ValuesView<Real>> results(values.size());
             std::ranges::transform(values, results.begin(), view_of<Real>);
             const Turn turn;
             derive<Real>(self, from, wanted, results, rotation);
           });

  const nb::call_guard<Turn> turn;
  for (const auto& entry : {std::pair{"laplacian", &Plan::laplacian},
                            {"inverse_laplacian", &Plan::inverse_laplacian},
                            {"to_orthonormal", &Plan::to_orthonormal},
                            {"from_orthonormal", &Plan::from_orthonormal}}) {
    plan.def(
        entry.first,
        [call = entry.second](const Plan& self, In in, Out out) {
          (self.*call)(view_of(in), view_of(out));
        },
        turn);
  }
  plan.def(
          "filter",
          [](const Plan& self, const std::vector<double>& factors, In in, Out out) {
            self.filter(factors, view_of(in), view_of(out));
          },
          turn)
      .def(
          "solve_helmholtz",
          [](const Plan& self, double c, In in, Out out) {
            self.solve_helmholtz(c, view_of(in), view_of(out));
          },
          turn)
      .def(
          "power_spectra",
          [](const Plan& self, In in, const Array<double>& out) {
            const Fields<double> power = self.power_spectra(view_of(in));
            std::copy_n(power.data(), std::min<Index>(power.fields() * power.size(), out.size()),
                        out.data());
          },
          turn);
}

}  // namespace

void bind_sphere(nb::module_& module) {
  bind_diagnostics(module);
  bind_plan<double>(module, "SpherePlan");
  bind_plan<float>(module, "FloatSpherePlan");
}

}  // namespace sagitta::python
