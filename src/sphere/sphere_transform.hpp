#pragma once

#include "sphere/fourier_series.hpp"
#include "sphere/sphere_geometry.hpp"

namespace sagitta {

/// The engine on the sphere, for the arrays of the public API.
template <class Real>
class SphereTransform {
 public:
  using Complex = std::complex<Real>;

  /// Collective. Call it within an agreement of `comm`.
  SphereTransform(std::shared_ptr<const SphereGeometry> geometry,
                  std::shared_ptr<const Communicator> comm, const Options& options,
                  const Tuning& tuning, const Layout& layout);

  void to_values(Map map, const SpectralSet<const Real>& spectral, const ValuesSet<Real>& values,
                 StageSeconds* seconds = nullptr);
  void to_spectral(Map map, const ValuesSet<const Real>& values, const SpectralSet<Real>& spectral,
                   StageSeconds* seconds = nullptr);
  FourierSeries<Real>& fourier() { return fourier_; }
  const FourierSeries<Real>& fourier() const { return fourier_; }

  const Grid& grid() const { return geometry_->grid; }
  const LocalPart& local_part() const { return own_; }
  const Transform<Real>& engine() const { return engine_; }

 private:
  std::shared_ptr<const SphereGeometry> geometry_;
  LocalPart own_;
  Transform<Real> engine_;
  FourierSeries<Real> fourier_;
};

}  // namespace sagitta
