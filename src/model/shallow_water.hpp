#pragma once

#include <complex>
#include <vector>

#include "cases.hpp"
#include "sagitta/sagitta.hpp"

namespace sagitta::model {

/// Means over the sphere of what the equations conserve.
struct Invariants {
  double mass;
  double energy;
  double enstrophy;  ///< the potential enstrophy
};

/// A semi-implicit spectral shallow-water model. All its functions are collective.
class ShallowWater {
 public:
  using Spectral = Fields<std::complex<double>>;

  /// The fields of the state. The geopotential is that of the fluid's depth.
  enum : Index { kVorticity, kDivergence, kGeopotential, kUnknowns };
  /// The fields of a snapshot.
  enum : Index { kHeight, kU, kV, kRelativeVorticity, kSnapshotFields };

  /// `plan` must outlive the model. In `diffusion` seconds, a hyperdiffusion damps degree T by the
  /// factor e; 0 turns it off.
  ShallowWater(const SpherePlan& plan, const Case& start, double time_step, double diffusion);

  void step();

  /// The prognostic fields. A checkpoint of them is enough to restart a run.
  Spectral& state() { return state_; }
  Fields<double> snapshot();
  Invariants invariants();
  /// The relative distance of the depth from the initial one, in the 2-norm.
  double depth_change();
  double transform_seconds() const;

 private:
  void to_grid(const Spectral& state);
  /// Sets `tendencies_` from the state in `middle_`: all terms but those of linear gravity waves.
  void find_tendencies();

  const SpherePlan& plan_;
  double time_step_;
  double reference_;  // the geopotential on which the implicit gravity waves run
  std::vector<double> damping_;
  Fields<double> fixed_;  // on the grid: the Coriolis parameter, the ground, and the initial depth
  Spectral state_;
  Spectral middle_;
  Spectral tendencies_;
  Spectral work_;
  Fields<double> grid_;
  Fields<double> fluxes_;
  StageSeconds seconds_;
};

}  // namespace sagitta::model
