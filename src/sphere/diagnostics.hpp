#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "sagitta/sphere.hpp"

namespace sagitta {

/// The Earth's, in radians a second.
inline constexpr double kEarthRotation = 7.292115e-5;

/// What can be derived from a wind, and from `laplacian` on, from a scalar.
enum class Diagnostic {
  vo,
  d,
  psi,
  chi,
  u,
  v,
  urot,
  vrot,
  udiv,
  vdiv,
  absvo,
  rws,
  laplacian,
  gradient_east,
  gradient_north
};

std::string_view name_of(Diagnostic diagnostic);
/// In any letter case. "gradient" gives both components, the eastward first. Throws for an unknown
/// name, and lists the known ones.
std::vector<Diagnostic> diagnostics_named(std::string_view name);

inline bool is_of_scalar(Diagnostic diagnostic) { return diagnostic >= Diagnostic::laplacian; }
bool needs_vorticity(Diagnostic diagnostic);
bool needs_divergence(Diagnostic diagnostic);

/// Collective. Fills results[i] with the values of wanted[i], for each wind or each scalar. One
/// without fields is skipped. `rotation` is the sphere's angular velocity. Only the spectral arrays
/// that are needed must be there, and psi and chi have the mean 0. With products on the grid,
///
///     absvo = vo + 2 rotation sin(lat),    rws = -absvo d - (udiv, vdiv) . grad absvo.
template <class Real>
void derive(const BasicSpherePlan<Real>& plan, const SpectralSet<const Real>& spectral,
            std::span<const Diagnostic> wanted, std::span<const ValuesView<Real>> results,
            double rotation);

}  // namespace sagitta
