#pragma once

#include "sphere/meridian/fourier_series.hpp"
#include "sphere/sphere_geometry.hpp"

namespace sagitta {

/// The engine on the sphere, for the arrays of the public API.
template <class Real>
class SphereTransform {
 public:
  using Complex = std::complex<Real>;
  using ToValues = FieldGroup<const Real, Real>;
  using ToSpectral = FieldGroup<Real, const Real>;

  /// Collective. Call it within an agreement of `comm`.
  SphereTransform(std::shared_ptr<const SphereGeometry> geometry,
                  std::shared_ptr<const Communicator> comm, const Options& options,
                  const Tuning& tuning, const Layout& layout);

  void to_values(Map map, std::span<const ToValues> groups, StageSeconds* seconds,
                 const OrderHook<Real>& hook = {});
  void to_spectral(Map map, std::span<const ToSpectral> groups, StageSeconds* seconds,
                   bool adds = false);

  void to_values(Map map, const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                 StageSeconds* seconds = nullptr) {
    to_values(map, std::array{ToValues{spectral, values}}, seconds);
  }
  void to_spectral(Map map, const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                   StageSeconds* seconds = nullptr) {
    to_spectral(map, std::array{ToSpectral{spectral, values}}, seconds);
  }

  FourierSeries<Real>& fourier() { return fourier_; }
  const FourierSeries<Real>& fourier() const { return fourier_; }

  const Grid& grid() const { return geometry_->grid; }
  const LocalPart& local_part() const { return own_; }
  /// Null until a lazy plan has made its first transform.
  const Transform<Real>* engine() const { return engine_.get(); }

 private:
  /// Both are collective.
  std::unique_ptr<Transform<Real>> build() const;
  Transform<Real>& built_engine();

  std::shared_ptr<const SphereGeometry> geometry_;
  LocalPart own_;
  std::unique_ptr<Transform<Real>> engine_;
  FourierSeries<Real> fourier_;
};

}  // namespace sagitta
