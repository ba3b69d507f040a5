#pragma once

// The tests' comparison of two arrays. Do not take a largest error with std::max, which drops NaN.

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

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
  long double largest_error = 0;
  long double largest_size = 0;
  long double errors = 0;
  long double sizes = 0;
  for (std::size_t i = 0; i < got.size(); ++i) {
    const std::complex<long double> a(got[i]);
    const std::complex<long double> b(expected[i]);
    if (!std::isfinite(a.real()) || !std::isfinite(a.imag())) return {};
    if (!std::isfinite(b.real()) || !std::isfinite(b.imag())) return {};
    const long double error = std::norm(a - b);
    const long double size = std::norm(b);
    largest_error = std::max(largest_error, error);
    largest_size = std::max(largest_size, size);
    errors += error;
    sizes += size;
  }
  const auto root = [](long double error, long double size) {
    return static_cast<double>(std::sqrt(size == 0 ? error : error / size));
  };
  return {root(largest_error, 1), root(largest_error, largest_size), root(errors, sizes)};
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
