#pragma once

// Slow, plain formulas in compensated arithmetic, which share no code with the library.

#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <vector>

#include "comparison.hpp"
#include "numeric/jacobi.hpp"
#include "support/range.hpp"

namespace sagitta::reference {

using Long = cli::reference::Compensated;
using LongComplex = cli::reference::CompensatedComplex;
using Vector = std::vector<Long>;

inline constexpr Long kLongPi = cli::reference::kHalfTurn;

inline Long widen(DoubleDouble x) { return Long{x.hi} + x.lo; }

/// Rounds the numbers into an array.
template <class Number, class T>
void round_into(T* array, const std::vector<Number>& numbers) {
  for (const Number& number : numbers) *array++ = T(number);
}

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(Index seed) : engine_(seed) {}

  /// In [-1, 1).
  double real() { return static_cast<double>(engine_() >> 11) * 0x1p-52 - 1; }
  Index below(Index end) { return static_cast<Index>(engine_() % end); }
  Vector vector(Index size) {
    Vector values(size);
    for (Long& value : values) value = real();
    return values;
  }

 private:
  std::mt19937_64 engine_;
};

/// The product of the matrix entry(i, k) and x.
template <class Entry>
Vector times(Index rows, const Entry& entry, const Vector& x) {
  Vector y(rows);
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < ssize(x); ++k) y[i] += entry(i, k) * x[k];
  }
  return y;
}

/// The logarithm of the basis's first function at x = 1 - y, which can be below a double's range.
inline Long log_first_function(const JacobiBasis& basis, Long y) {
  const Long a = widen(basis.alpha);
  const Long b = widen(basis.beta);
  const auto log_power = [](Long base, Long power) -> Long {
    if (power == 0) return 0;
    return base == 0 ? -1e4 : power * log(base);
  };
  return (log_power(y / 2, a) + log_power(1 - y / 2, b) + log_gamma(a + b + 2) - log_gamma(a + 1) -
          log_gamma(b + 1) - cli::reference::kLogTwo) /
         2;
}

/// Every function of the basis at x = 1 - y.
inline Vector jacobi_functions(const JacobiBasis& basis, Long y) {
  const Long a = widen(basis.alpha);
  const Long b = widen(basis.beta);
  Long log_factor = log_first_function(basis, y);
  Long factor = exp(log_factor);
  Long p = 1;
  Long before = 0;
  Vector values;
  for (Index n = 0; n < basis.size; ++n) {
    if (abs(p) > 0x1p200) {
      p = ldexp(p, -200);
      before = ldexp(before, -200);
      log_factor += 200 * cli::reference::kLogTwo;
      factor = exp(log_factor);
    }
    values.push_back(p * factor);
    const Long t = 2 * n + a + b;
    const Long centre = (b - a) / (t + 2) * (n == 0 ? 1 : (b + a) / t);
    const Long ratio = n == 0 ? 1 : (n + a + b + 1) / (t + 1);
    const Long beside = 2 / (t + 2) * sqrt((n + 1) * (n + a + 1) * (n + b + 1) * ratio / (t + 3));
    const Long next = ((1 - centre - y) * p - before) / beside;
    before = beside * p;
    p = next;
  }
  return values;
}

/// Rotation n of the sweep from alpha + 2 to alpha, or with sign -1 its inverse.
inline void turn(Vector& x, Index n, Long a, Long b, int sign) {
  const Long d = (n + a + 2) * (n + a + b + 2);
  const Long s = sign * sqrt((n + 1) * (n + b + 1) / d);
  const Long c = sqrt((a + 1) * (2 * n + a + b + 3) / d);
  const Long first = c * x[n] + s * x[n + 1];
  x[n + 1] = c * x[n + 1] - s * x[n];
  x[n] = first;
}

/// A series in basis.raised(steps), re-expanded in the basis.
inline Vector lowered(Vector x, const JacobiBasis& basis, Index steps) {
  for (Index step = steps - 1; step >= 0; --step) {
    x.push_back(0);
    for (Index n = ssize(x) - 2; n >= 0; --n)
      turn(x, n, widen(basis.alpha) + 2 * step, widen(basis.beta), 1);
  }
  return x;
}

/// A series in the basis, projected on basis.raised(steps).
inline Vector raised(Vector x, const JacobiBasis& basis, Index steps) {
  for (Index step = 0; step < steps; ++step) {
    for (Index n = 0; n + 1 < ssize(x); ++n)
      turn(x, n, widen(basis.alpha) + 2 * step, widen(basis.beta), -1);
    x.pop_back();
  }
  return x;
}

/// The Legendre functions of one order, with mean square 1 and no Condon-Shortley phase. They
/// are scaled on the way, so that underflow costs nothing up to degree 3400.
class Legendre {
 public:
  Legendre(Index order, Index truncation) : order_(order) {
    for (Index m = 1; m <= order; ++m) first_ *= sqrt(Long(2 * m + 1) / (2 * m));
    for (Index n = order + 1; n <= truncation + 1; ++n) {
      beside_.push_back(sqrt(Long(n * n - order * order) / (4 * n * n - 1)));
      inverses_.push_back(1 / beside_.back());
    }
  }

  /// For the degrees from the order to the truncation.
  Vector at(Long colatitude) const { return at(cis(colatitude)); }

  /// The same at exp(i colatitude).
  Vector at(LongComplex turn) const {
    constexpr double scale = 0x1p900;
    Long p = first_ * scale * pow(turn.imag(), order_ / 2) * pow(turn.imag(), (order_ + 1) / 2);
    Long before = 0;
    Vector values(beside_.size());
    for (Index k = 0; k < ssize(values); ++k) {
      values[k] = p * (1 / scale);
      const Long next = (turn.real() * p - before) * inverses_[k];
      before = beside_[k] * p;
      p = next;
    }
    return values;
  }

 private:
  Index order_;
  Long first_ = 1;
  Vector beside_;
  Vector inverses_;
};

}  // namespace sagitta::reference
