#pragma once

#include <span>

#include "io/space.hpp"

namespace sagitta::io {

/// Replaces each NaN by a smooth continuation of the other values, of which there must be one.
/// It is nearly harmonic on the sphere, and so stays within their range.
void fill_smoothly(const Rings& rings, std::span<double> values);
void fill_smoothly(const Space& space, std::span<double> values);

/// Puts NaN at each point of `to` whose nearest point of `from` has one. The rings of `from` go
/// round.
void copy_mask(const Space& from, std::span<const double> masked, const Space& to,
               std::span<double> values);
void copy_mask(const Rings& from, std::span<const double> masked, const Rings& to,
               std::span<double> values);

}  // namespace sagitta::io
