#pragma once

#include <complex>
#include <functional>
#include <span>
#include <vector>

#include "sagitta/domain.hpp"

/// The plane domains' definitions, term by term in long double. They share no code with the
/// transforms, not even the nodes.
namespace sagitta::cli::reference {

/// The orthonormal Jacobi polynomials of degrees below `size`.
class JacobiPolynomials {
 public:
  using Real = long double;
  /// A place in the interval, by its distance from each end.
  struct Place {
    Real one_minus_x;
    Real one_plus_x;
  };
  struct Node {
    Place place;
    Real weight;
  };

  JacobiPolynomials(Real alpha, Real beta, Index size);
  /// Each times exp(log_factor).
  std::vector<Real> at(Place place, Real log_factor = 0) const;
  /// Of the Gauss rule with `size` nodes, counted from x = -1.
  Node node(Index i) const;

 private:
  /// The bidiagonal root of the distance from one end. Its recurrence keeps that distance's digits.
  struct Side {
    std::vector<Real> diagonal;
    std::vector<Real> below;

    /// Returns the number of nodes that are nearer to the end.
    Index run(Real distance, Real log_first, std::span<Real> values) const;
  };

  std::array<Side, 2> sides_;
  Real log_first_;
};

struct Sample {
  long double x = 0;
  long double y = 0;
  long double weight = 0;
  long double value = 0;
};

/// A field's coefficient, by its place.
using Coefficient = std::function<std::complex<long double>(Index)>;

/// The field at the grid's points with these numbers, before any affine map.
std::vector<Sample> sample(const Domain& domain, Index truncation, DomainGrid grid,
                           std::span<const Index> points, const Coefficient& coefficient,
                           int threads = 1);

}  // namespace sagitta::cli::reference
