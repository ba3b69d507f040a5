#include "bindings.hpp"

namespace sagitta::python {

void bind_interval(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> released;
  nb::class_<LinearMap>(module, "LinearMap")
      .def("rows", &LinearMap::rows)
      .def("columns", &LinearMap::columns)
      .def("transposed", &LinearMap::transposed)
      .def("bytes", &LinearMap::bytes)
      .def(
          "apply",
          [](const LinearMap& self, const Array<const double>& in, const Array<double>& out) {
            self.apply(view_of(in), view_of(out));
          },
          released);

  nb::class_<Jacobi>(module, "Jacobi").def(nb::init<double, double>());
  nb::enum_<ConnectionMethod>(module, "ConnectionMethod")
      .value("auto", ConnectionMethod::automatic)
      .value("sweeps", ConnectionMethod::sweeps)
      .value("arrows", ConnectionMethod::arrows);
  module.def("weighted_connection", &weighted_connection, released)
      .def("jacobi_conversion", &jacobi_conversion, released)
      .def("jacobi_to_chebyshev", &jacobi_to_chebyshev, released)
      .def("chebyshev_to_jacobi", &chebyshev_to_jacobi, released)
      .def(
          "gauss_jacobi",
          [](Jacobi weight, Index size) {
            const GaussJacobi rule = gauss_jacobi(weight, size);
            return std::tuple(rule.nodes, rule.weights, rule.synthesis, rule.analysis);
          },
          released);

  using Diagonals = std::vector<std::vector<double>>;
  module.def(
      "eigenpairs",
      [](const Diagonals& a, const Diagonals& b) {
        const Eigenpairs pairs =
            b.empty() ? eigenpairs(Banded{a}) : eigenpairs(Banded{a}, Banded{b});
        return std::pair(pairs.values, pairs.vectors);
      },
      released);
}

}  // namespace sagitta::python
