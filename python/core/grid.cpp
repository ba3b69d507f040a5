#include "bindings.hpp"

namespace sagitta::python {
namespace {

/// The members of a Ring, which Python can hash and pickle.
using RingTuple = std::tuple<double, Index, double, double>;

}  // namespace

void bind_grid(nb::module_& module) {
  nb::enum_<Grid::Latitudes>(module, "Latitudes")
      .value("gaussian", Grid::Latitudes::gaussian)
      .value("centred", Grid::Latitudes::centred)
      .value("with_poles", Grid::Latitudes::with_poles)
      .value("healpix", Grid::Latitudes::healpix)
      .value("given", Grid::Latitudes::given);
  nb::class_<Grid>(module, "Grid")
      .def(nb::init<Grid::Latitudes, std::vector<Index>>())
      .def_static("parse", &Grid::parse)
      .def_static("of_rings",
                  [](const std::vector<RingTuple>& tuples) {
                    std::vector<Ring> rings;
                    rings.reserve(tuples.size());
                    for (const auto& [latitude, points, first_longitude, step] : tuples)
                      rings.push_back({latitude, points, first_longitude, step});
                    return Grid(std::move(rings));
                  })
      .def_static("window",
                  [](double step, double north, double west, double south, double east) {
                    return Grid::window(step, {north, west}, {south, east});
                  })
      .def("name", &Grid::name)
      .def("latitude_kind", &Grid::latitude_kind)
      .def("latitudes", &Grid::latitudes)
      .def("weights", &Grid::weights)
      .def("is_nested", &Grid::is_nested)
      .def("max_truncation", &Grid::max_truncation)
      .def("ring_points",
           [](const Grid& grid) {
             std::vector<Index> points(grid.rings());
             for (Index ring = 0; ring < grid.rings(); ++ring)
               points[ring] = grid.ring_points(ring);
             return points;
           })
      .def("ring_list",
           [](const Grid& grid) {
             std::vector<RingTuple> tuples;
             tuples.reserve(grid.rings());
             for (const Ring& ring : grid.ring_list())
               tuples.emplace_back(ring.latitude, ring.points, ring.first_longitude, ring.step);
             return tuples;
           })
      .def("locations", [](const Grid& grid, const Array<double>& out) {
        const ValuesView<double> rows = view_of(out);
        if (rows.fields() != 2 || rows.size() != grid.points())
          throw Error("the locations need two rows");
        const std::vector<Location> all = grid.locations();
        for (Index i = 0; i < rows.size(); ++i) {
          rows(0, i) = all[i].latitude;
          rows(1, i) = all[i].longitude;
        }
      });
}

}  // namespace sagitta::python
