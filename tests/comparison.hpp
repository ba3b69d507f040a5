#pragma once

// The tests' comparison of two arrays. Do not take a largest error with std::max, which drops NaN.

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "cli/measure/compensated.hpp"

namespace sagitta {

/// Each measure is infinite if a number is not finite, the sizes differ, or the arrays are empty.
/// A relative one is absolute if only zeros are expected.
struct Difference {
  double largest = HUGE_VAL;
  /// Over the largest expected magnitude.
  double relative_largest = HUGE_VAL;
  /// In the 2-norm.
  double relative_norm = HUGE_VAL;
};

/// Of real or complex numbers of any precision.
template <class Got, class Expected>
Difference difference_of(const std::vector<Got>& got, const std::vector<Expected>& expected) {
  if (got.size() != expected.size() || got.empty()) return {};
  std::vector<double> errors;
  std::vector<double> sizes;
  for (std::size_t i = 0; i < got.size(); ++i) {
    const cli::reference::CompensatedComplex a(got[i]);
    const cli::reference::CompensatedComplex b(expected[i]);
    sizes.push_back(std::abs(b.rounded()));
    if (!std::isfinite(std::abs(a.rounded())) || !std::isfinite(sizes.back())) return {};
    errors.push_back(std::abs((a - b).rounded()));
  }
  const double error = std::ranges::max(errors);
  const double size = std::ranges::max(sizes);
  // Scaled, since the squares could leave a double's range.
  const auto norm = [](const std::vector<double>& numbers, double largest) {
    double sum = 0;
    for (const double x : numbers) sum += x == 0 ? 0 : (x / largest) * (x / largest);
    return largest * std::sqrt(sum);
  };
  if (size == 0) return {error, error, norm(errors, error)};
  return {error, error / size, norm(errors, error) / norm(sizes, size)};
}

template <class Got = double, class Expected = Got>
double largest_difference(const std::vector<Got>& got, const std::vector<Expected>& expected) {
  return difference_of(got, expected).largest;
}

template <class Got = double, class Expected = Got>
double relative_difference(const std::vector<Got>& got, const std::vector<Expected>& expected) {
  return difference_of(got, expected).relative_largest;
}

template <class Got = double, class Expected = Got>
double relative_error(const std::vector<Got>& got, const std::vector<Expected>& expected) {
  return difference_of(got, expected).relative_norm;
}

/// Infinite as a Difference is.
template <class T>
double largest_magnitude(const std::vector<T>& numbers) {
  return largest_difference(numbers, std::vector<T>(numbers.size()));
}

}  // namespace sagitta
