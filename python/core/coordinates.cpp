// The command's recognition of grids, for arrays that carry their coordinates.

#include "io/points/coordinates.hpp"

#include <nanobind/stl/map.h>

#include <numeric>

#include "bindings.hpp"
#include "io/points/healpix_mapping.hpp"
#include "io/points/resampler.hpp"

namespace sagitta::python {
namespace {

/// Attributes, with numbers as text.
using Words = std::map<std::string, std::string>;
template <class T>
using Numbers = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Doubles = const Numbers<const double>&;

template <class T>
std::span<T> span_of(const Numbers<T>& numbers) {
  return {numbers.data(), numbers.size()};
}

std::vector<double> list_of(Doubles numbers) {
  return {numbers.data(), numbers.data() + numbers.size()};
}

io::Quantity quantity_of(const std::string& name, const Words& attributes) {
  return {name, {attributes.begin(), attributes.end()}};
}

/// The angles, which may be absent, are in the order of the `indices`, which may be too.
io::PointOrder healpix_order(const std::vector<Words>& statements, Index cells, Doubles indices,
                             const std::vector<io::Angles>& angles, const std::string& advice) {
  io::HealpixMapping said;
  for (const Words& words : statements) {
    if (const auto part = io::HealpixMapping::of(words)) said.add(*part);
  }
  const auto order_on = [&](const Grid& grid) {
    return io::PointOrder::numbered(io::Space::of(grid), span_of(indices));
  };
  const io::PointOrder stored = order_on(io::HealpixMapping{said.nside, false}.grid(cells));
  std::array<std::vector<double>, 2> degrees;
  for (std::size_t k = 0; k < angles.size(); ++k) {
    degrees.at(k).resize(cells);
    stored.load(degrees[k], [&](std::span<double> out) {
      std::ranges::copy(degrees_of(angles[k]), out.begin());
    });
  }
  return order_on(said.grid(cells, degrees[0], degrees[1], advice));
}

void bind_variables(nb::module_& module) {
  nb::class_<io::Angles>(module, "Angles")
      .def("__init__", [](io::Angles* self, const std::string& name, const Words& attributes,
                          std::vector<Index> along, std::vector<Index> lengths, Doubles numbers) {
        new (self) io::Angles{quantity_of(name, attributes), std::move(along), std::move(lengths),
                              list_of(numbers)};
      });
  module
      .def("likelihoods",
           [](const std::string& name, const Words& attributes, Index dimensions) {
             const io::Quantity variable = quantity_of(name, attributes);
             return std::pair(likelihood(io::Direction::north, variable, dimensions),
                              likelihood(io::Direction::east, variable, dimensions));
           })
      .def("places_points", &io::places_points)
      .def("names_healpix", &io::HealpixMapping::is_named_by)
      .def("healpix_nside", &io::healpix_nside)
      .def("mapping_radius",
           [](const Words& mapping) { return mapping_radius(quantity_of("", mapping)); });
}

void bind_orders(nb::module_& module) {
  using io::PointOrder;
  nb::class_<PointOrder>(module, "PointOrder")
      .def_static("of",
                  [](const io::Angles& latitudes, const io::Angles& longitudes,
                     const Words& attributes, bool takes_any_rings) {
                    const io::Quantity mapping = quantity_of("", attributes);
                    return order_of(latitudes, longitudes, &mapping, takes_any_rings);
                  })
      .def_static("reduced",
                  [](std::vector<double> latitudes, std::vector<Index> ring_points) {
                    return PointOrder::reduced(io::Axis::of_latitudes(std::move(latitudes)),
                                               std::move(ring_points));
                  })
      .def_static("listed_rings",
                  [](const io::Angles& latitudes, const io::Angles& longitudes, Doubles lengths) {
                    return PointOrder::listed_rings(degrees_of(latitudes), degrees_of(longitudes),
                                                    list_of(lengths));
                  })
      .def_static("healpix", &healpix_order)
      .def("grid", [](const PointOrder& self) { return self.space().grid.value(); })
      .def("usual_truncation",
           [](const PointOrder& self) { return self.space().usual_truncation(); })
      .def("first_longitude", [](const PointOrder& self) { return self.space().first_longitude; })
      .def("altered_latitudes", [](const PointOrder& self) { return self.space().latitudes; })
      .def("size", &PointOrder::size)
      .def("is_plain", &PointOrder::is_plain)
      .def("places", [](const PointOrder& self, const Numbers<Index>& out) {
        if (std::ssize(span_of(out)) != self.size()) throw Error("the places need another size");
        std::vector<double> points(self.space().stored_size());
        std::iota(points.begin(), points.end(), 0.0);
        std::ranges::transform(self.stored(points), out.data(),
                               [](double point) { return static_cast<Index>(point); });
      });

  nb::class_<io::Resampler>(module, "Resampler")
      .def("__init__",
           [](io::Resampler* self, const Grid& grid, std::vector<double> altered_latitudes,
              double first_longitude, const Grid& to) {
             io::Space from = io::Space::of(grid);
             from.latitudes = std::move(altered_latitudes);
             from.first_longitude = first_longitude;
             new (self) io::Resampler(from.rings(), io::Space::of(to).rings());
           })
      .def(
          "apply",
          [](const io::Resampler& self, bool is_component, Doubles from,
             const Numbers<double>& to) {
            self.apply(is_component ? io::Symmetry::component : io::Symmetry::scalar, span_of(from),
                       span_of(to));
          },
          nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace

void bind_coordinates(nb::module_& module) {
  bind_variables(module);
  bind_orders(module);
}

}  // namespace sagitta::python
