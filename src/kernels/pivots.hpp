#pragma once

#include <span>
#include <vector>

#include "numeric/point.hpp"

namespace sagitta {

/// The magnitude of a growing rational function at some points, for choosing its next factor.
class Magnitudes {
 public:
  /// All are 1 at first. `weights` is empty, or has one for each point.
  Magnitudes(std::span<const Point> points, std::span<const DoubleDouble> weights);

  double operator[](Index i) const { return arrays_.sizes[i]; }

  /// Multiplies by scale (x - zero) / (x - pole), and returns where the result is largest.
  Index multiply(const Point& zero, const Point& pole, double scale);
  /// Where it is largest when multiplied by weight / (x - pole).
  Index pivot(const Point& pole) const;

  /// Padded to whole vectors, with the size 0.
  struct Arrays {
    std::vector<double> hi;
    std::vector<double> lo;
    std::vector<double> offsets;
    std::vector<double> weights;
    std::vector<double> sizes;
  };

 private:
  Arrays arrays_;
};

}  // namespace sagitta
