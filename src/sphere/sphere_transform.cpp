#include "sphere/sphere_transform.hpp"

#include <bit>

#include "sphere/sphere_factors.hpp"

namespace sagitta {
namespace {

LocalPart agreed_part(const std::shared_ptr<const SphereGeometry>& geometry,
                      std::shared_ptr<const Communicator> comm, const Options& options,
                      const Tuning& tuning, const Layout& layout, Index real_bytes) {
  const Grid& grid = geometry->grid;
  std::uint64_t hash = 0;
  for (Index ring = 0; ring < grid.rings(); ++ring) hash = hash * 1000003 + grid.ring_points(ring);
  comm->require_same(std::array{geometry->bases.truncation(), real_bytes},
                     "the truncation and the precision");
  comm->require_same(std::array{grid.rings(), static_cast<Index>(grid.latitude_kind()),
                                static_cast<Index>(hash / 2)},
                     "the grid");
  comm->require_same(
      std::array{static_cast<Index>(options.ring_limit), std::bit_cast<Index>(options.radius)},
      "the options");
  LocalPart own(geometry, std::move(comm), options, layout, tuning, real_bytes);
  require_room_for_plan(own);
  return own;
}

template <class Real>
Arrays<Real> arrays_of(const SpectralSet<Real>& set) {
  Arrays<Real> arrays;
  arrays[kSpectralScalars] = Array<Real>::of(set.scalars);
  arrays[kVorticity] = Array<Real>::of(set.vorticity);
  arrays[kDivergence] = Array<Real>::of(set.divergence);
  return arrays;
}

template <class Real>
Arrays<Real> arrays_of(const ValuesSet<Real>& set) {
  Arrays<Real> arrays;
  arrays[kGridScalars].real = set.scalars;
  arrays[kU].real = set.u;
  arrays[kV].real = set.v;
  arrays[kScalarsNorth].real = set.scalars_north;
  arrays[kScalarsEast].real = set.scalars_east;
  arrays[kUEast].real = set.u_east;
  arrays[kVEast].real = set.v_east;
  return arrays;
}

}  // namespace

template <class Real>
SphereTransform<Real>::SphereTransform(std::shared_ptr<const SphereGeometry> geometry,
                                       std::shared_ptr<const Communicator> comm,
                                       const Options& options, const Tuning& tuning,
                                       const Layout& layout)
    : geometry_(std::move(geometry)),
      own_(agreed_part(geometry_, std::move(comm), options, tuning, layout, sizeof(Real))),
      engine_(own_, SphereFactors<Real>(*geometry_)),
      fourier_(own_, engine_.lender()) {}

template <class Real>
void SphereTransform<Real>::to_values(Map map, const SpectralSet<const Real>& spectral,
                                      const ValuesSet<Real>& values, StageSeconds* seconds) {
  engine_.to_grid(map, arrays_of(spectral), arrays_of(values), seconds);
}

template <class Real>
void SphereTransform<Real>::to_spectral(Map map, const ValuesSet<const Real>& values,
                                        const SpectralSet<Real>& spectral, StageSeconds* seconds) {
  engine_.to_spectral(map, arrays_of(values), arrays_of(spectral), seconds);
}

template class SphereTransform<double>;
template class SphereTransform<float>;

}  // namespace sagitta
