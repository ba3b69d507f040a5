#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "cli/measure/reference.hpp"
#include "sagitta/domain.hpp"

/// The plane domains' definitions, term by term in compensated arithmetic. They share no code with
/// the transforms, not even the nodes.
namespace sagitta::cli::reference {

/// The orthonormal Jacobi polynomials of degrees below `size`.
class JacobiPolynomials {
 public:
  /// A place in the interval, by its distance from each end.
  struct Place {
    Real one_minus_x;
    Real one_plus_x;
  };
  struct Node {
    Place place;
    Real log_weight;
  };

  JacobiPolynomials(Real alpha, Real beta, Index size);
  /// The values of all the polynomials at a place, each times exp(log_factor).
  std::vector<Real> at(Place place, Real log_factor = 0) const;
  /// Node i of the Gauss rule with `size` nodes, counted from x = -1, and its weight's logarithm.
  Node node(Index i) const;

 private:
  /// The bidiagonal Cholesky factor of the Jacobi matrix of 1 - x, or of 1 + x. A recurrence on it
  /// takes the distance from that end and not x, so it stays accurate near the end.
  struct Side {
    std::vector<Real> diagonal;
    std::vector<Real> below;
    std::vector<Real> inverse_diagonal;
    std::vector<Real> inverse_below;

    struct Outcome {
      Index nearer_nodes = 0;  ///< the Gauss nodes between the place and the end
      Real log_growth;         ///< of the polynomials, short by a factor of up to 2^200
    };

    /// Fills `values`, unless it is empty, with the polynomials at `distance` from the end, the
    /// first being exp(log_first).
    Outcome run(Real distance, Real log_first, std::span<Real> values) const;
  };

  std::array<Side, 2> sides_;
  Real log_first_;
};

struct Sample {
  Real x = 0;
  Real y = 0;
  /// The square root of the quadrature's weight, which can itself be below a double's range.
  Real root_weight = 0;
  Real value = 0;
};

/// Gives a field's coefficient from its index in the whole spectral array.
using Coefficient = std::function<Complex(Index)>;

/// The field at the grid's points with these numbers, before any affine map.
std::vector<Sample> sample(const Domain& domain, Index truncation, DomainGrid grid,
                           std::span<const Index> points, const Coefficient& coefficient,
                           int threads = 1);

}  // namespace sagitta::cli::reference
