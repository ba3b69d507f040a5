#include <cmath>
#include <mutex>
#include <numeric>

#include "sagitta/sphere.hpp"
#include "sphere/at_points.hpp"
#include "sphere/complex_fields.hpp"
#include "sphere/gathering.hpp"
#include "sphere/grid_norms.hpp"
#include "sphere/least_squares.hpp"
#include "sphere/operators.hpp"
#include "sphere/rotation.hpp"
#include "sphere/sphere_transform.hpp"
#include "support/thread_count.hpp"

namespace sagitta {

template <class Real>
struct BasicSpherePlan<Real>::Impl {
  Impl(const Grid& grid, Index truncation, std::shared_ptr<const Communicator> comm,
       const Options& options, const Layout& layout)
      : transform(std::make_shared<SphereGeometry>(grid, truncation, options), std::move(comm),
                  options, Tuning::of<Real>(), layout),
        operators(own) {
    for (const Range run : own.points()) points.push_back({run.begin, run.size()});
    rings = indices(own.choices().own_rings(own.comm().rank()));
    if (!own.has_host_points()) return;
    std::vector<bool> touched(grid.rings());
    for_each_ring_run(grid, points, [&](Index ring, Index) { touched[ring] = true; });
    rings = indices({0, grid.rings()});
    std::erase_if(rings, [&](Index ring) { return !touched[ring]; });
  }

  /// Holds the plan's buffers and its communicator until the end of the caller's statement.
  struct Turn {
    std::scoped_lock<std::mutex> lock;
    Impl* impl;

    Impl* operator->() const { return impl; }
  };

  Turn turn() {
    own.comm().require_alive();
    return {std::scoped_lock(mutex), this};
  }

  SphereTransform<Real> transform;
  const LocalPart& own = transform.local_part();
  OptionsInForce in_force{own.choices().options};
  SpectralOperators<Real> operators;
  std::vector<IndexRun> points;
  std::vector<Index> rings;
  std::mutex mutex;
};

template <class Real>
BasicSpherePlan<Real>::BasicSpherePlan(const Grid& grid, Index truncation, MPI_Comm comm,
                                       const Options& options, const Layout& layout) {
  build_together(comm, options.message_limit, [&](const auto& ranks) {
    impl_ = std::make_unique<Impl>(grid, truncation, ranks, options, layout);
  });
}

template <class Real>
BasicSpherePlan<Real>::BasicSpherePlan(BasicSpherePlan&&) noexcept = default;

template <class Real>
BasicSpherePlan<Real>& BasicSpherePlan<Real>::operator=(BasicSpherePlan&&) noexcept = default;

template <class Real>
BasicSpherePlan<Real>::~BasicSpherePlan() = default;

template <class Real>
auto BasicSpherePlan<Real>::impl() const -> Impl& {
  if (!impl_) throw Error("the plan is empty: it has been moved from");
  return *impl_;
}

template <class Real>
void BasicSpherePlan<Real>::synthesize(const SpectralSet<const Real>& spectral,
                                       const ValuesSet<Real>& values, StageSeconds* seconds) const {
  impl().turn()->transform.to_values(Map::synthesis, spectral, values, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::analyze(const ValuesSet<const Real>& values,
                                    const SpectralSet<Real>& spectral,
                                    StageSeconds* seconds) const {
  impl().turn()->transform.to_spectral(Map::analysis, values, spectral, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::synthesize_adjoint(const ValuesSet<const Real>& values,
                                               const SpectralSet<Real>& spectral,
                                               StageSeconds* seconds) const {
  impl().turn()->transform.to_spectral(Map::synthesis, values, spectral, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::analyze_adjoint(const SpectralSet<const Real>& spectral,
                                            const ValuesSet<Real>& values,
                                            StageSeconds* seconds) const {
  impl().turn()->transform.to_values(Map::analysis, spectral, values, seconds);
}

template <class Real>
std::vector<Fit> BasicSpherePlan<Real>::least_squares(const ValuesSet<const Real>& values,
                                                      const SpectralSet<Real>& spectral,
                                                      const Stopping& stopping) const {
  begin_least_squares<Real>(impl().turn()->own, spectral, values, stopping, false);
  return fit_values(*this, values, spectral, stopping);
}

template <class Real>
std::vector<Fit> BasicSpherePlan<Real>::least_squares_adjoint(
    const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
    const Stopping& stopping) const {
  begin_least_squares<Real>(impl().turn()->own, spectral, values, stopping, true);
  return fit_adjoint(*this, spectral, values, stopping);
}

template <class Real>
void BasicSpherePlan<Real>::synthesize_groups(std::span<const ToValues> groups,
                                              const OrderHook<Real>& hook,
                                              StageSeconds* seconds) const {
  impl().turn()->transform.to_values(Map::synthesis, groups, seconds, hook);
}

template <class Real>
void BasicSpherePlan<Real>::analyze_groups(std::span<const ToSpectral> groups,
                                           StageSeconds* seconds) const {
  impl().turn()->transform.to_spectral(Map::analysis, groups, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::synthesize_adjoint_groups(std::span<const ToSpectral> groups, bool add,
                                                      StageSeconds* seconds) const {
  impl().turn()->transform.to_spectral(Map::synthesis, groups, seconds, add);
}

template <class Real>
void BasicSpherePlan<Real>::analyze_adjoint_groups(std::span<const ToValues> groups,
                                                   StageSeconds* seconds) const {
  impl().turn()->transform.to_values(Map::analysis, groups, seconds);
}

template <class Real>
void BasicSpherePlan<Real>::synthesize_complex(SpectralView<const Real> positive,
                                               SpectralView<const Real> negative,
                                               SpectralView<Real> values) const {
  sagitta::synthesize_complex(impl().turn()->transform, positive, negative, values);
}

template <class Real>
void BasicSpherePlan<Real>::analyze_complex(SpectralView<const Real> values,
                                            SpectralView<Real> positive,
                                            SpectralView<Real> negative) const {
  sagitta::analyze_complex(impl().turn()->transform, values, positive, negative);
}

template <class Real>
void BasicSpherePlan<Real>::to_fourier(SpectralView<const Real> spectral,
                                       SpectralView<Real> fourier) const {
  impl().turn()->transform.fourier().to_fourier(Map::synthesis, spectral, fourier);
}

template <class Real>
void BasicSpherePlan<Real>::from_fourier(SpectralView<const Real> fourier,
                                         SpectralView<Real> spectral) const {
  impl().turn()->transform.fourier().from_fourier(Map::analysis, fourier, spectral);
}

template <class Real>
void BasicSpherePlan<Real>::to_fourier_adjoint(SpectralView<const Real> fourier,
                                               SpectralView<Real> spectral) const {
  impl().turn()->transform.fourier().from_fourier(Map::synthesis, fourier, spectral);
}

template <class Real>
void BasicSpherePlan<Real>::from_fourier_adjoint(SpectralView<const Real> spectral,
                                                 SpectralView<Real> fourier) const {
  impl().turn()->transform.fourier().to_fourier(Map::analysis, spectral, fourier);
}

template <class Real>
void BasicSpherePlan<Real>::filter(std::span<const double> factors, SpectralView<const Real> in,
                                   SpectralView<Real> out) const {
  impl().turn()->operators.filter(factors, in, out);
}

template <class Real>
void BasicSpherePlan<Real>::laplacian(SpectralView<const Real> in, SpectralView<Real> out) const {
  impl().turn()->operators.laplacian(in, out);
}

template <class Real>
void BasicSpherePlan<Real>::inverse_laplacian(SpectralView<const Real> in,
                                              SpectralView<Real> out) const {
  impl().turn()->operators.inverse_laplacian(in, out);
}

template <class Real>
void BasicSpherePlan<Real>::to_orthonormal(SpectralView<const Real> in,
                                           SpectralView<Real> out) const {
  impl().turn()->operators.to_orthonormal(in, out);
}

template <class Real>
void BasicSpherePlan<Real>::from_orthonormal(SpectralView<const Real> in,
                                             SpectralView<Real> out) const {
  impl().turn()->operators.from_orthonormal(in, out);
}

template <class Real>
void BasicSpherePlan<Real>::solve_helmholtz(double c, SpectralView<const Real> in,
                                            SpectralView<Real> out) const {
  impl().turn()->operators.solve_helmholtz(c, in, out);
}

template <class Real>
void BasicSpherePlan<Real>::rotate(const EulerAngles& angles, SpectralView<const Real> in,
                                   SpectralView<Real> out) const {
  rotate_spectra(impl().turn()->own, angles, in, out);
}

template <class Real>
void BasicSpherePlan<Real>::change_truncation(SpectralView<const Real> in,
                                              const BasicSpherePlan& target,
                                              SpectralView<Real> out) const {
  sagitta::change_truncation(impl().turn()->own, in, target.impl_ ? &target.impl_->own : nullptr,
                             out);
}

template <class Real>
Fields<double> BasicSpherePlan<Real>::power_spectra(SpectralView<const Real> spectral,
                                                    std::span<const int> owners) const {
  return impl().turn()->operators.power_spectra(spectral, owners);
}

template <class Real>
std::vector<double> BasicSpherePlan<Real>::norms(SpectralView<const Real> spectral,
                                                 std::span<const int> owners) const {
  const Fields<double> power = power_spectra(spectral, owners);
  std::vector<double> roots(power.fields());
  for (Index field = 0; field < power.fields(); ++field) {
    roots[field] =
        std::sqrt(std::accumulate(&power(field, 0), &power(field, 0) + power.size(), 0.0));
  }
  return roots;
}

template <class Real>
std::vector<GridNorms> BasicSpherePlan<Real>::grid_norms(ValuesView<const Real> values) const {
  return sagitta::grid_norms(impl().turn()->own, grid(), values);
}

template <class Real>
void BasicSpherePlan<Real>::scatter(SpectralView<const Real> whole, SpectralView<Real> part,
                                    int root) const {
  move_with_roots(impl().turn()->own, Call::scatter, whole, part, root);
}

template <class Real>
void BasicSpherePlan<Real>::gather(SpectralView<const Real> part, SpectralView<Real> whole,
                                   int root) const {
  move_with_roots(impl().turn()->own, Call::gather, part, whole, root);
}

template <class Real>
void BasicSpherePlan<Real>::scatter(ValuesView<const Real> whole, ValuesView<Real> part,
                                    int root) const {
  move_with_roots(impl().turn()->own, Call::scatter, whole, part, root);
}

template <class Real>
void BasicSpherePlan<Real>::gather(ValuesView<const Real> part, ValuesView<Real> whole,
                                   int root) const {
  move_with_roots(impl().turn()->own, Call::gather, part, whole, root);
}

template <class Real>
void BasicSpherePlan<Real>::scatter(SpectralView<const Real> whole, SpectralView<Real> part,
                                    const Routing& routing) const {
  move_with_roots(impl().turn()->own, Call::scatter, whole, part, routing);
}

template <class Real>
void BasicSpherePlan<Real>::gather(SpectralView<const Real> part, SpectralView<Real> whole,
                                   const Routing& routing) const {
  move_with_roots(impl().turn()->own, Call::gather, part, whole, routing);
}

template <class Real>
void BasicSpherePlan<Real>::scatter(ValuesView<const Real> whole, ValuesView<Real> part,
                                    const Routing& routing) const {
  move_with_roots(impl().turn()->own, Call::scatter, whole, part, routing);
}

template <class Real>
void BasicSpherePlan<Real>::gather(ValuesView<const Real> part, ValuesView<Real> whole,
                                   const Routing& routing) const {
  move_with_roots(impl().turn()->own, Call::gather, part, whole, routing);
}

template <class Real>
std::span<const Index> BasicSpherePlan<Real>::orders() const {
  return impl().own.orders();
}

template <class Real>
std::span<const IndexRun> BasicSpherePlan<Real>::points() const {
  return impl().points;
}

template <class Real>
std::span<const Index> BasicSpherePlan<Real>::rings() const {
  return impl().rings;
}

template <class Real>
Index BasicSpherePlan<Real>::spectral_size() const {
  return impl().own.spectral_size();
}

template <class Real>
Index BasicSpherePlan<Real>::fourier_size() const {
  return impl().transform.fourier().size();
}

template <class Real>
Index BasicSpherePlan<Real>::values_size() const {
  return impl().own.values_size();
}

template <class Real>
Index BasicSpherePlan<Real>::truncation() const {
  return impl().own.truncation();
}

template <class Real>
const Grid& BasicSpherePlan<Real>::grid() const {
  return impl().transform.grid();
}

template <class Real>
const Options& BasicSpherePlan<Real>::options() const {
  return impl().in_force.here();
}

template <class Real>
std::map<std::string, double> BasicSpherePlan<Real>::flops() const {
  const std::scoped_lock lock(impl().mutex);
  const Transform<Real>* const engine = impl().transform.engine();
  return engine != nullptr ? engine->flops() : std::map<std::string, double>();
}

template <class Real>
Index BasicSpherePlan<Real>::bytes() const {
  const std::scoped_lock lock(impl().mutex);
  const Transform<Real>* const engine = impl().transform.engine();
  return (engine != nullptr ? engine->bytes() : 0) + impl().transform.fourier().bytes();
}

template class BasicSpherePlan<double>;
template class BasicSpherePlan<float>;

}  // namespace sagitta
