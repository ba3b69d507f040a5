// With the wind V, its vorticity Z and divergence D, the geopotential P of the fluid's depth and G
// of the ground, and any constant R:
//
//   dZ/dt = -div (Z + f) V
//   dD/dt = curl (Z + f) V - Laplacian (V.V / 2 + G)  - Laplacian P
//   dP/dt = -div (P - R) V                            - R D
//
// A step is the implicit midpoint rule. The terms on the far right carry the fast gravity waves,
// and are solved for exactly, degree by degree. The others are products, which are formed on the
// grid and iterated. Three iterations are of second order, and stable for wind x step x T / radius
// < 2.

#include "shallow_water.hpp"

#include <cmath>
#include <numbers>

namespace sagitta::model {
namespace {

constexpr int kIterations = 3;

enum Fixed : Index { kCoriolis, kGround, kInitial, kFixed };
enum OnGrid : Index { kGridZ, kGridP, kGridU, kGridV, kOnGrid };
enum Flux : Index { kEastZ, kEastP, kNorthZ, kNorthP, kEnergy, kFluxes };

/// Calls visit(i, latitude, longitude) for each of the rank's points.
template <class Visit>
void for_each_point(const SpherePlan& plan, const Visit& visit) {
  const std::vector<double> latitudes = plan.grid().latitudes();
  Index i = 0;
  for (const Index ring : plan.rings()) {
    const Index points = plan.grid().ring_points(ring);
    for (Index j = 0; j < points; ++j) {
      visit(i++, latitudes[ring] * std::numbers::pi / 180, 2 * std::numbers::pi * j / points);
    }
  }
}

}  // namespace

ShallowWater::ShallowWater(const SpherePlan& plan, const Case& start, double time_step,
                           double diffusion)
    : plan_(plan),
      time_step_(time_step),
      reference_(kGravity * start.deepest),
      fixed_(plan.make_values(kFixed)),
      state_(plan.make_spectral(kUnknowns)),
      middle_(plan.make_spectral(kUnknowns)),
      tendencies_(plan.make_spectral(kUnknowns)),
      work_(plan.make_spectral(5)),
      grid_(plan.make_values(kOnGrid)),
      fluxes_(plan.make_values(kFluxes)) {
  const Index top = plan.truncation();
  for (Index n = 0; n <= top && diffusion > 0; ++n) {
    damping_.push_back(
        std::exp(-time_step / diffusion * std::pow(n * (n + 1.0) / (top * (top + 1.0)), 4)));
  }
  for_each_point(plan, [&](Index i, double latitude, double longitude) {
    const Column column = start.at(latitude, longitude);
    fixed_(kCoriolis, i) = column.coriolis;
    fixed_(kGround, i) = kGravity * column.ground;
    fixed_(kInitial, i) = kGravity * column.depth;
    grid_(kGridU, i) = column.u;
    grid_(kGridV, i) = column.v;
  });
  plan.analyze({.scalars = fixed_.slice(kInitial, 1),
                .u = grid_.slice(kGridU, 1),
                .v = grid_.slice(kGridV, 1)},
               {.scalars = state_.slice(kGeopotential, 1),
                .vorticity = state_.slice(kVorticity, 1),
                .divergence = state_.slice(kDivergence, 1)});
  // The ground must be as smooth as the depth, or the surface would show their difference.
  plan.analyze(fixed_.slice(kGround, 1), work_.slice(0, 1));
  plan.synthesize(work_.slice(0, 1), fixed_.slice(kGround, 1));
}

void ShallowWater::to_grid(const Spectral& state) {
  plan_.synthesize(
      {.scalars = state.slice(kVorticity, 2, kGeopotential - kVorticity),
       .vorticity = state.slice(kVorticity, 1),
       .divergence = state.slice(kDivergence, 1)},
      {.scalars = grid_.slice(kGridZ, 2), .u = grid_.slice(kGridU, 1), .v = grid_.slice(kGridV, 1)},
      &seconds_);
}

void ShallowWater::find_tendencies() {
  to_grid(middle_);
  for (Index i = 0; i < grid_.size(); ++i) {
    const double u = grid_(kGridU, i);
    const double v = grid_(kGridV, i);
    const double absolute = grid_(kGridZ, i) + fixed_(kCoriolis, i);
    const double excess = grid_(kGridP, i) - reference_;
    fluxes_(kEastZ, i) = absolute * u;
    fluxes_(kNorthZ, i) = absolute * v;
    fluxes_(kEastP, i) = excess * u;
    fluxes_(kNorthP, i) = excess * v;
    fluxes_(kEnergy, i) = (u * u + v * v) / 2 + fixed_(kGround, i);
  }
  enum : Index { kCurlZ, kCurlP, kDivZ, kDivP, kScalar };
  plan_.analyze({.scalars = fluxes_.slice(kEnergy, 1),
                 .u = fluxes_.slice(kEastZ, 2),
                 .v = fluxes_.slice(kNorthZ, 2)},
                {.scalars = work_.slice(kScalar, 1),
                 .vorticity = work_.slice(kCurlZ, 2),
                 .divergence = work_.slice(kDivZ, 2)},
                &seconds_);
  plan_.laplacian(work_.slice(kScalar, 1), work_.slice(kScalar, 1));
  for (Index i = 0; i < tendencies_.size(); ++i) {
    tendencies_(kVorticity, i) = -work_(kDivZ, i);
    tendencies_(kDivergence, i) = work_(kCurlZ, i) - work_(kScalar, i);
    tendencies_(kGeopotential, i) = -work_(kDivP, i);
  }
}

void ShallowWater::step() {
  const double half = time_step_ / 2;
  middle_ = state_;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    find_tendencies();
    for (Index i = 0; i < state_.size(); ++i) {
      for (Index field = 0; field < kUnknowns; ++field) {
        middle_(field, i) = state_(field, i) + half * tendencies_(field, i);
      }
      middle_(kGeopotential, i) -= half * reference_ * middle_(kDivergence, i);
    }
    // Eliminating the new divergence leaves a Helmholtz equation for the new geopotential.
    const SpectralView<double> geopotential = middle_.slice(kGeopotential, 1);
    plan_.solve_helmholtz(half * half * reference_, geopotential, geopotential);
    plan_.laplacian(geopotential, work_.slice(0, 1));
    for (Index i = 0; i < state_.size(); ++i) middle_(kDivergence, i) -= half * work_(0, i);
  }
  for (Index field = 0; field < kUnknowns; ++field) {
    for (Index i = 0; i < state_.size(); ++i)
      state_(field, i) = 2.0 * middle_(field, i) - state_(field, i);
  }
  if (!damping_.empty())
    plan_.filter(damping_, state_.slice(kVorticity, 2), state_.slice(kVorticity, 2));
}

Fields<double> ShallowWater::snapshot() {
  to_grid(state_);
  Fields<double> shown = plan_.make_values(kSnapshotFields);
  for (Index i = 0; i < shown.size(); ++i) {
    shown(kHeight, i) = (grid_(kGridP, i) + fixed_(kGround, i)) / kGravity;
    shown(kU, i) = grid_(kGridU, i);
    shown(kV, i) = grid_(kGridV, i);
    shown(kRelativeVorticity, i) = grid_(kGridZ, i);
  }
  return shown;
}

Invariants ShallowWater::invariants() {
  to_grid(state_);
  for (Index i = 0; i < grid_.size(); ++i) {
    const double p = grid_(kGridP, i);
    const double speed = std::hypot(grid_(kGridU, i), grid_(kGridV, i));
    fluxes_(0, i) = p / kGravity;
    fluxes_(1, i) = p / kGravity * ((speed * speed + p) / 2 + fixed_(kGround, i));
    fluxes_(2, i) = std::pow(grid_(kGridZ, i) + fixed_(kCoriolis, i), 2) * kGravity / (2 * p);
  }
  // Degree 0 holds the square of the mean, and every rank gets it with the same bits.
  plan_.analyze(fluxes_.slice(0, 3), work_.slice(0, 3));
  const Fields<double> power = plan_.power_spectra(work_.slice(0, 3));
  return {std::sqrt(power(0, 0)), std::sqrt(power(1, 0)), std::sqrt(power(2, 0))};
}

double ShallowWater::depth_change() {
  to_grid(state_);
  for (Index i = 0; i < grid_.size(); ++i) {
    fluxes_(0, i) = grid_(kGridP, i) - fixed_(kInitial, i);
    fluxes_(1, i) = fixed_(kInitial, i);
  }
  plan_.analyze(fluxes_.slice(0, 2), work_.slice(0, 2));
  const std::vector<double> norms = plan_.norms(work_.slice(0, 2));
  return norms[0] / norms[1];
}

double ShallowWater::transform_seconds() const {
  double total = 0;
  for (const auto& [stage, seconds] : seconds_) total += seconds;
  return total;
}

}  // namespace sagitta::model
