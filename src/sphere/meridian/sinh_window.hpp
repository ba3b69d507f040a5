#pragma once

#include <vector>

#include "numeric/double_double.hpp"

namespace sagitta {

/// The window of the non-uniform FFTs, for twofold oversampling: sinh(shape r) / r, where
/// r^2 = 1 - u^2 and u runs from -1 to 1 over `width` samples.
class SinhWindow {
 public:
  explicit SinhWindow(Index width);
  /// The narrowest whose error is within the tolerance, or else the widest allowed.
  static SinhWindow within(double tolerance, Index widest);

  Index width() const { return width_; }
  /// It bounds the relative error of any wave in two dimensions, in the root mean square.
  double error() const;

  /// At so many samples from its centre.
  DoubleDouble at(DoubleDouble distance) const;
  /// What interpolation multiplies a wave by that advances by this angle from sample to sample.
  DoubleDouble gain(DoubleDouble angle) const;

  /// For a point (1 + z) / 2 samples beyond sample width / 2 - 1, the weight of each sample as a
  /// polynomial in z of odd degree. There is a row for each power, from the highest, with an entry
  /// for each sample.
  std::vector<std::vector<double>> polynomials() const;

 private:
  Index width_;
  double shape_;
  double scale_;  // a power of two, which brings the peak near 1
};

}  // namespace sagitta
