#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "fft/series_dft.hpp"
#include "io/points/rings.hpp"

namespace sagitta::io {

/// A vector's eastward and northward components change their sign across a pole.
enum class Symmetry { scalar, component };

/// Takes values from some full rings to others, by the Fourier series in longitude and colatitude
/// that passes through them.
class Resampler {
 public:
  /// Throws if `from` leaves such gaps in latitude that the series would magnify noise without
  /// measure, as on a regional or stretched grid.
  Resampler(const Rings& from, const Rings& to);

  void apply(Symmetry symmetry, std::span<const double> from, std::span<double> to) const;

 private:
  /// For each ring, the orders up to the source's Nyquist limit.
  using Spectra = std::vector<std::complex<double>>;

  Index orders() const { return from_points_ / 2 + 1; }
  Spectra analyze(std::span<const double> values) const;
  /// From the source's rings to the new ones.
  Spectra interpolate(Symmetry symmetry, const Spectra& spectra) const;
  /// A ring of the target, and its orders.
  struct Target {
    const std::complex<double>* spectrum;
    std::span<double> values;
  };
  void synthesize(std::span<const Target> rings) const;

  Index from_rings_;
  Index from_points_;
  Index to_points_;
  /// For each ring of the target, the source's ring at its latitude, or -1 if it is new.
  std::vector<Index> twins_;
  Index new_rings_ = 0;
  /// If all the target's longitudes are the source's, which of those is its first. Otherwise -1.
  Index first_point_ = -1;
  /// (new rings, source's rings), for the orders that reach a pole, the odd ones and the others.
  std::array<std::vector<double>, 3> weights_;
  /// Takes each order from a DFT's sum to its coefficient at the target's first longitude.
  std::vector<std::complex<double>> phases_;
  SeriesDft to_spectrum_;
  SeriesDft to_values_;
};

}  // namespace sagitta::io
