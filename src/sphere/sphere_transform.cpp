#include "sphere/sphere_transform.hpp"

#include <bit>

#include "sphere/sphere_factors.hpp"
#include "support/hash.hpp"

namespace sagitta {
namespace {

LocalPart agreed_part(const std::shared_ptr<const SphereGeometry>& geometry,
                      std::shared_ptr<const Communicator> comm, const Options& options,
                      const Tuning& tuning, const Layout& layout, Index real_bytes) {
  const Grid& grid = geometry->grid;
  Hash rings;
  for (Index ring = 0; ring < grid.rings(); ++ring) rings.add(grid.ring_points(ring));
  for (const Ring& ring : is_classical(grid) ? std::vector<Ring>() : grid.ring_list()) {
    for (const double angle : {ring.latitude, ring.first_longitude, ring.step})
      rings.add(std::bit_cast<Index>(angle));
  }
  rings.add(grid.is_nested());
  comm->require_same(std::array{geometry->bases.truncation(), real_bytes},
                     "the truncation and the precision");
  comm->require_same(
      std::array{grid.rings(), static_cast<Index>(grid.latitude_kind()), rings.value()},
      "the grid");
  comm->require_same(
      std::array{static_cast<Index>(options.ring_limit), std::bit_cast<Index>(options.radius),
                 Index{options.keep_small_orders}, Index{options.allow_aliasing}, geometry->orders,
                 options.spin},
      "the options");
  return {geometry, std::move(comm), options, layout, tuning, real_bytes};
}

template <class Real>
void add_arrays(const SpectralSet<Real>& set, std::array<Array<Real>, kArrayIds>& arrays) {
  arrays[kSpectralScalars] = Array<Real>::of(set.scalars);
  arrays[kVorticity] = Array<Real>::of(set.vorticity);
  arrays[kDivergence] = Array<Real>::of(set.divergence);
}

template <class Real>
void add_arrays(const ValuesSet<Real>& set, std::array<Array<Real>, kArrayIds>& arrays) {
  arrays[kGridScalars].real = set.scalars;
  arrays[kU].real = set.u;
  arrays[kV].real = set.v;
  arrays[kScalarsNorth].real = set.scalars_north;
  arrays[kScalarsEast].real = set.scalars_east;
  arrays[kUEast].real = set.u_east;
  arrays[kVEast].real = set.v_east;
}

template <class Spectral, class Values>
auto arrays_of(std::span<const FieldGroup<Spectral, Values>> groups) {
  using Real = std::remove_const_t<Spectral>;
  return ArrayGroups<Real>{ssize(groups), [first = groups.data()](Index g) {
                             ArrayGroup<Real> arrays{.owners = first[g].owners};
                             if constexpr (std::is_const_v<Spectral>) {
                               add_arrays(first[g].spectral, arrays.in);
                               add_arrays(first[g].values, arrays.out);
                             } else {
                               add_arrays(first[g].values, arrays.in);
                               add_arrays(first[g].spectral, arrays.out);
                             }
                             return arrays;
                           }};
}

}  // namespace

template <class Real>
SphereTransform<Real>::SphereTransform(std::shared_ptr<const SphereGeometry> geometry,
                                       std::shared_ptr<const Communicator> comm,
                                       const Options& options, const Tuning& tuning,
                                       const Layout& layout)
    : geometry_(std::move(geometry)),
      own_(agreed_part(geometry_, std::move(comm), options, tuning, layout, sizeof(Real))),
      engine_(options.lazy ? nullptr : build()),
      fourier_(own_, engine_ ? engine_->lender() : nullptr) {}

template <class Real>
std::unique_ptr<Transform<Real>> SphereTransform<Real>::build() const {
  require_room_for_plan(own_);
  return std::make_unique<Transform<Real>>(own_, SphereFactors<Real>(*geometry_));
}

template <class Real>
Transform<Real>& SphereTransform<Real>::built_engine() {
  if (engine_) return *engine_;
  own_.begin(Call::build, {}, [] {});
  // All ranks keep it, or none does.
  std::unique_ptr<Transform<Real>> built;
  own_.comm().together([&] { built = build(); });
  return *(engine_ = std::move(built));
}

template <class Real>
void SphereTransform<Real>::to_values(Map map, std::span<const ToValues> groups,
                                      StageSeconds* seconds, const OrderHook<Real>& hook) {
  built_engine().to_grid(map, arrays_of(groups), seconds, hook);
}

template <class Real>
void SphereTransform<Real>::to_spectral(Map map, std::span<const ToSpectral> groups,
                                        StageSeconds* seconds, bool adds) {
  built_engine().to_spectral(map, arrays_of(groups), seconds, adds);
}

template class SphereTransform<double>;
template class SphereTransform<float>;

}  // namespace sagitta
