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

/// Scalars, vorticity and divergence.
template <class Complex>
using SpectralArrays = std::array<std::optional<Array<Complex>>, 3>;
/// Scalars, u, v, north and east.
template <class Real>
using ValuesArrays = std::array<std::optional<Array<Real>>, 5>;

/// Binds call(plan, spectral set, values set, the further arguments).
template <class... Rest, template <class> class Plan, class Real, class Call>
void bind_to_values(nb::class_<Plan<Real>>& plan, const char* name, Call call) {
  plan.def(name, [call](const Plan<Real>& self, const SpectralArrays<const std::complex<Real>>& in,
                        const ValuesArrays<Real>& out, Rest... rest) {
    const auto from = set_of<SpectralSet<const Real>>(in);
    const auto to = set_of<ValuesSet<Real>>(out);
    const Turn turn;
    return call(self, from, to, rest...);
  });
}

/// The same, the other way round.
template <class... Rest, template <class> class Plan, class Real, class Call>
void bind_to_spectral(nb::class_<Plan<Real>>& plan, const char* name, Call call) {
  plan.def(name, [call](const Plan<Real>& self, const ValuesArrays<const Real>& in,
                        const SpectralArrays<std::complex<Real>>& out, Rest... rest) {
    const auto from = set_of<ValuesSet<const Real>>(in);
    const auto to = set_of<SpectralSet<Real>>(out);
    const Turn turn;
    return call(self, from, to, rest...);
  });
}

/// What the plans on a grid and at points have in common.
template <class Plan>
void bind_synthesis(nb::class_<Plan>& plan) {
  plan.def("orders",
           [](const Plan& self) { return std::vector(self.orders().begin(), self.orders().end()); })
      .def("values_size", &Plan::values_size)
      .def("bytes", &Plan::bytes);
  bind_to_values(plan, "synthesize", [](auto& self, auto& x, auto& y) { self.synthesize(x, y); });
  bind_to_spectral(plan, "synthesize_adjoint",
                   [](auto& self, auto& x, auto& y) { self.synthesize_adjoint(x, y); });
}

template <class Real>
void bind_point_plan(nb::module_& module, const char* name) {
  using Plan = BasicPointPlan<Real>;
  nb::class_<Plan> plan(module, name);
  plan.def(
      "__init__",
      [](Plan* self, const Array<const double>& locations, Index truncation,
         std::optional<MPI_Fint> handle, double tolerance, const Options& options) {
        const ValuesView<const double> rows = view_of(locations);
        if (rows.fields() != 2) throw Error("the locations need two rows");
        std::vector<Location> points(rows.size());
        for (Index i = 0; i < rows.size(); ++i) points[i] = {rows(0, i), rows(1, i)};
        MPI_Comm comm = communicator(handle);
        const Turn turn(true);
        new (self) Plan(points, truncation, comm, tolerance, options);
      },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  bind_synthesis(plan);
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
      .def("rings",
           [](const Plan& self) { return std::vector(self.rings().begin(), self.rings().end()); })
      .def("point_runs", [](const Plan& self) {
        std::vector<std::pair<Index, Index>> runs;
        runs.reserve(self.points().size());
        for (const auto [first, count] : self.points()) runs.emplace_back(first, count);
        return runs;
      });

  bind_synthesis(plan);
  bind_to_spectral(plan, "analyze", [](auto& self, auto& x, auto& y) { self.analyze(x, y); });
  bind_to_values(plan, "analyze_adjoint",
                 [](auto& self, auto& x, auto& y) { self.analyze_adjoint(x, y); });
  bind_to_spectral<Stopping>(plan, "least_squares", [](auto& self, auto& x, auto& y, auto until) {
    return self.least_squares(x, y, until);
  });
  bind_to_values<Stopping>(plan, "least_squares_adjoint",
                           [](auto& self, auto& x, auto& y, auto until) {
                             return self.least_squares_adjoint(x, y, until);
                           });

  plan.def("derive", [](const Plan& self, const SpectralArrays<const Complex>& spectral,
                        const std::vector<Diagnostic>& wanted,
                        const std::vector<Array<Real>>& values, double rotation) {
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
          "rotate",
          [](const Plan& self, double psi, double theta, double phi, In in, Out out) {
            self.rotate({psi, theta, phi}, view_of(in), view_of(out));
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
  nb::class_<Stopping>(module, "Stopping").def(nb::init<double, int>());
  nb::class_<Fit>(module, "Fit")
      .def_ro("residual", &Fit::residual)
      .def_ro("iterations", &Fit::iterations)
      .def_ro("converged", &Fit::converged);
  bind_plan<double>(module, "SpherePlan");
  bind_plan<float>(module, "FloatSpherePlan");
  bind_point_plan<double>(module, "PointPlan");
  bind_point_plan<float>(module, "FloatPointPlan");
}

}  // namespace sagitta::python
