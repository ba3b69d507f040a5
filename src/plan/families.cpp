#include "plan/families.hpp"

#include "support/views.hpp"

namespace sagitta {

template <class Real>
SeriesCounts cargo_of(Map map, const SpectralSet<const Real>& spectral,
               const ValuesSet<const Real>& values, const Shapes& shapes) {
  const Index scalars = spectral.scalars.fields();
  const Index winds =
      spectral.vorticity.fields() != 0 ? spectral.vorticity.fields() : spectral.divergence.fields();
  const auto in_spectral = [&](const char* name, SpectralView<const Real> array, Index fields) {
    if (array.fields() != 0) check_shape(name, array, fields, shapes.spectral_size);
  };
  const auto on_grid = [&](const char* name, ValuesView<const Real> array, Index fields) {
    if (array.fields() != 0) check_shape(name, array, fields, shapes.values_size);
    return array.fields() != 0 ? 1 : 0;
  };
  in_spectral("spectral", spectral.scalars, scalars);
  in_spectral("vorticity", spectral.vorticity, winds);
  in_spectral("divergence", spectral.divergence, winds);
  const int plain = on_grid("values", values.scalars, scalars);
  const int north = on_grid("scalars_north", values.scalars_north, scalars);
  const int east = on_grid("scalars_east", values.scalars_east, scalars);
  const int components = on_grid("u", values.u, winds) + on_grid("v", values.v, winds);
  const int wind_east =
      on_grid("u_east", values.u_east, winds) + on_grid("v_east", values.v_east, winds);

  if (map == Map::analysis && north + east + wind_east > 0) {
    throw Error("analysis and its adjoint take no derivatives");
  }
  if (scalars > 0 && plain + north + east == 0) {
    throw Error("the call has spectral scalars, but no array for them on the grid");
  }
  if (winds > 0 && (map == Map::analysis ? components < 2 : components + wind_east == 0)) {
    throw Error("the call has a vorticity or a divergence, but lacks u or v");
  }
  // On a pole, the eastward derivative is the northward one a quarter turn away.
  const bool needs_north = north > 0 || (east > 0 && shapes.has_poles);
  return {{plain + east > 0 ? scalars : 0, 2 * winds, needs_north ? scalars : 0}};
}

template SeriesCounts cargo_of(Map, const SpectralSet<const double>&, const ValuesSet<const double>&,
                        const Shapes&);
template SeriesCounts cargo_of(Map, const SpectralSet<const float>&, const ValuesSet<const float>&,
                        const Shapes&);

}  // namespace sagitta
