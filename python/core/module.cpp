#include "bindings.hpp"

namespace sagitta::python {
namespace {

void bind_options(nb::module_& module) {
  nb::enum_<Route>(module, "Route")
      .value("auto", Route::automatic)
      .value("dyadic", Route::dyadic)
      .value("direct", Route::direct)
      .value("givens", Route::givens);
  nb::enum_<RingLimit>(module, "RingLimit")
      .value("none", RingLimit::none)
      .value("ifs", RingLimit::ifs);
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def_rw("route", &Options::route)
      .def_rw("block", &Options::block)
      .def_rw("memory_budget", &Options::memory_budget)
      .def_rw("threads", &Options::threads)
      .def_rw("ring_limit", &Options::ring_limit)
      .def_rw("radius", &Options::radius)
      .def_rw("field_sets", &Options::field_sets)
      .def_rw("expected_fields", &Options::expected_fields)
      .def_rw("max_order", &Options::max_order)
      .def_rw("spin", &Options::spin);
}

}  // namespace
}  // namespace sagitta::python

NB_MODULE(_core, module) {
  using namespace sagitta::python;
  // A plan may well live until the process ends.
  nb::set_leak_warnings(false);
  module.attr("version") = SAGITTA_VERSION;
  const nb::exception<sagitta::Error> error(module, "Error", PyExc_ValueError);
  bind_options(module);
  bind_runtime(module);
  bind_grid(module);
  bind_coordinates(module);
  bind_sphere(module);
  bind_domains(module);
  bind_interval(module);
}
