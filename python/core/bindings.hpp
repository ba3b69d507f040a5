#pragma once

// The private module under the Python package. It takes arrays of the shape (fields, size), with
// any strides. Shapes, types and names are the package's business.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <mutex>

#include "sagitta/sagitta.hpp"

namespace sagitta::python {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<T, nb::ndim<2>, nb::device::cpu>;

template <class T>
auto view_of(const Array<T>& array) {
  const auto fields = static_cast<Index>(array.shape(0));
  const auto size = static_cast<Index>(array.shape(1));
  if constexpr (std::is_floating_point_v<T>) {
    return ValuesView<T>(array.data(), fields, size, array.stride(0), array.stride(1));
  } else {
    using Part = typename T::value_type;
    using Real = std::conditional_t<std::is_const_v<T>, const Part, Part>;
    return SpectralView<Real>(array.data(), fields, size, array.stride(0), array.stride(1));
  }
}

/// Other Python threads run while it lives. Unless MPI takes calls from several threads at once,
/// they wait at their own `Turn`.
class Turn {
 public:
  explicit Turn(bool alone = false);

 private:
  nb::gil_scoped_release released_;
  std::unique_lock<std::mutex> lock_;
};

/// The communicator with this Fortran handle, or else this process alone, which needs no MPI.
MPI_Comm communicator(std::optional<MPI_Fint> handle);

void bind_runtime(nb::module_& module);
void bind_grid(nb::module_& module);
void bind_coordinates(nb::module_& module);
void bind_sphere(nb::module_& module);
void bind_domains(nb::module_& module);
void bind_interval(nb::module_& module);

}  // namespace sagitta::python
