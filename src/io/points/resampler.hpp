#pragma once

#include <span>

#include "io/points/rings.hpp"

namespace sagitta::io {

/// A vector's eastward and northward components change their sign across a pole.
enum class Symmetry { scalar, component };

/// Takes values from some full rings to others, by the Fourier series in longitude and colatitude
/// that passes through them.
class Resampler {
 public:
  Resampler(const Rings& from, const Rings& to);

  void apply(Symmetry symmetry, std::span<const double> from, std::span<double> to) const;
};

}  // namespace sagitta::io
