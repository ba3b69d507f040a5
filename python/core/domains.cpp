#include "bindings.hpp"

namespace sagitta::python {
namespace {

using Pair = std::pair<Index, Index>;

Pair as_pair(DomainGrid grid) { return {grid.rings, grid.points}; }
Pair as_pair(IndexRun part) { return {part.first, part.count}; }

/// One overload for each pair of real and complex arrays that the transform can take.
template <class In, class Out>
void bind_transform(nb::class_<DomainPlan>& plan, const char* name,
                    void (DomainPlan::*transform)(In, Out, StageSeconds*) const) {
  const auto overload = [&]<class From, class To>(From, To) {
    if constexpr (std::is_convertible_v<decltype(view_of(Array<const From>())), In> &&
                  std::is_convertible_v<decltype(view_of(Array<To>())), Out>) {
      plan.def(
          name,
          [transform](const DomainPlan& self, const Array<const From>& in, const Array<To>& out) {
            const Turn turn;
            (self.*transform)(view_of(in), view_of(out), nullptr);
          },
          nb::arg().noconvert(), nb::arg().noconvert());
    }
  };
  const std::complex<double> complex;
  overload(0.0, 0.0);
  overload(0.0, complex);
  overload(complex, 0.0);
  overload(complex, complex);
}

}  // namespace

void bind_domains(nb::module_& module) {
  nb::class_<Domain>(module, "Domain")
      .def("__init__",
           [](Domain* self, std::string_view shape, const std::vector<double>& weight,
              const std::vector<Domain::Vertex>& vertices) {
             new (self) Domain(Domain::parse_shape(shape), weight, vertices);
           })
      .def("weight", &Domain::weight)
      .def("is_complex", &Domain::is_complex);

  nb::class_<DomainPlan> plan(module, "DomainPlan");
  plan.def(
          "__init__",
          [](DomainPlan* self, const Domain& domain, Index truncation, std::optional<Pair> shape,
             std::optional<MPI_Fint> handle, const Options& options) {
            std::optional<DomainGrid> grid;
            if (shape) grid = {shape->first, shape->second};
            MPI_Comm comm = communicator(handle);
            const Turn turn(true);
            new (self) DomainPlan(domain, truncation, comm, options, grid);
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg())
      .def("grid", [](const DomainPlan& self) { return as_pair(self.grid()); })
      .def("series_shape", [](const DomainPlan& self) { return as_pair(self.series_shape()); })
      .def("spectral_part", [](const DomainPlan& self) { return as_pair(self.spectral_part()); })
      .def("values_part", [](const DomainPlan& self) { return as_pair(self.values_part()); })
      .def("series_part", [](const DomainPlan& self) { return as_pair(self.series_part()); })
      .def("nodes", [](const DomainPlan& self, const Array<double>& out) {
        const DomainPlan::Nodes nodes = self.nodes();
        if (out.size() != 3 * nodes.x.size()) throw Error("the nodes need three rows");
        double* next = out.data();
        for (const auto* row : {&nodes.x, &nodes.y, &nodes.weights})
          next = std::ranges::copy(*row, next).out;
      });
  bind_transform(plan, "synthesize", &DomainPlan::synthesize);
  bind_transform(plan, "analyze", &DomainPlan::analyze);
  bind_transform(plan, "synthesize_adjoint", &DomainPlan::synthesize_adjoint);
  bind_transform(plan, "analyze_adjoint", &DomainPlan::analyze_adjoint);
  bind_transform(plan, "to_series", &DomainPlan::to_series);
  bind_transform(plan, "from_series", &DomainPlan::from_series);
  bind_transform(plan, "to_series_adjoint", &DomainPlan::to_series_adjoint);
  bind_transform(plan, "from_series_adjoint", &DomainPlan::from_series_adjoint);

  nb::class_<Zernike>(module, "Zernike")
      .def(nb::init<Index, Index>())
      .def_ro("degree", &Zernike::degree)
      .def_ro("order", &Zernike::order)
      .def_static("from_noll", &Zernike::from_noll)
      .def_static("from_ansi", &Zernike::from_ansi)
      .def("noll", &Zernike::noll)
      .def("ansi", &Zernike::ansi)
      .def("place", &Zernike::place);
}

}  // namespace sagitta::python
