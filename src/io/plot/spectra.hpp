#pragma once

#include <string>
#include <vector>

#include "io/contents.hpp"

namespace sagitta::io {

/// A mean square, degree by degree from 0. Its quantity has the units of the square.
struct Spectrum {
  Index field;  ///< counted from 1
  Label label;
  std::vector<double> power;
  /// Whether it takes the forecast step to tell it from other fields.
  bool shows_step = false;
};

inline constexpr const char* kSpectrumColumns = "field,name,time,place,units,degree,power\n";

/// A line for each degree.
std::string as_csv(const Spectrum& spectrum);

inline constexpr Index kMostCurves = 8;

/// A PNG with logarithmic axes and a legend, for up to `kMostCurves`.
std::string as_plot(const std::vector<Spectrum>& spectra);

}  // namespace sagitta::io
