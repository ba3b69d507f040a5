// Prints results of Atlas's transforms, as lines of a name and a number. Atlas takes its partition
// of the grid from ecTrans, and gathers the fields itself.

#include <atlas/array.h>
#include <atlas/field.h>
#include <atlas/functionspace/Spectral.h>
#include <atlas/functionspace/StructuredColumns.h>
#include <atlas/grid.h>
#include <atlas/grid/Partitioner.h>
#include <atlas/library.h>
#include <atlas/option.h>
#include <atlas/parallel/mpi/mpi.h>
#include <atlas/trans/Trans.h>

#include <cmath>
#include <cstdio>
#include <iostream>
#include <string>

namespace {

using atlas::Field;

constexpr int kTruncation = 23;
constexpr int kLevels = 3;

template <class Space>
void print(const std::string& name, const Space& space, const Field& field) {
  Field whole = space.createField(field, atlas::option::global());
  space.gather(field, whole);
  const double* const numbers = whole.array().host_data<double>();
  for (std::size_t i = 0; i < whole.size() && atlas::mpi::rank() == 0; ++i) {
    std::printf("= %s %.17g\n", name.c_str(), numbers[i]);
  }
}

Field spectra(const atlas::functionspace::Spectral& space, int seed) {
  Field field = space.createField<double>(atlas::option::levels(kLevels));
  auto view = atlas::array::make_view<double, 2>(field);
  space.parallel_for([&](int real, int imag, int n, int m) {
    for (int level = 0; level < kLevels; ++level) {
      view(real, level) = n == 0 ? 0 : std::sin(n * n + 3.0 * m + level + seed);
      view(imag, level) = m == 0 ? 0 : std::cos(m * m + 5.0 * n + level + seed);
    }
  });
  return field;
}

void transform(const std::string& name) {
  const atlas::functionspace::StructuredColumns columns(atlas::Grid(name),
                                                        atlas::grid::Partitioner("ectrans"));
  const atlas::functionspace::Spectral space(kTruncation);
  const atlas::trans::Trans trans(columns, space, atlas::option::type("ectrans"));
  const auto on_grid = [&](int variables) {
    return columns.createField<double>(atlas::option::levels(kLevels) |
                                       atlas::option::variables(variables));
  };
  Field scalar = spectra(space, 0);
  Field vorticity = spectra(space, 1);
  Field divergence = spectra(space, 2);
  Field values = on_grid(0);
  Field wind = on_grid(2);
  trans.invtrans(scalar, values);
  trans.invtrans_vordiv2wind(vorticity, divergence, wind);
  print(name + "_values", columns, values);
  print(name + "_wind", columns, wind);
  trans.dirtrans(values, scalar);
  trans.dirtrans_wind2vordiv(wind, vorticity, divergence);
  print(name + "_scalar", space, scalar);
  print(name + "_vorticity", space, vorticity);
  print(name + "_divergence", space, divergence);
  trans.invtrans_adj(values, scalar);
  print(name + "_adjoint", space, scalar);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    atlas::initialize(argc, argv);
    for (const char* name : {"O24", "F16", "N16"}) transform(name);
    atlas::finalize();
    atlas::mpi::finalize();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
