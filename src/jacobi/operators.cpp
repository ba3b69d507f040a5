// R re-expands a polynomial with both exponents raised by 1, so it is a product of two bidiagonal
// matrices. R S R^-1 is therefore multiplication by the same function S(x) in that raised basis.

#include "sagitta/jacobi_operators.hpp"

#include "jacobi/arguments.hpp"
#include "operator/bidiagonal.hpp"
#include "operator/pipeline.hpp"

namespace sagitta {
namespace {

/// B of 1 - x, or of 1 + x.
Bidiagonal root(const JacobiBasis& basis, bool plus) {
  Bidiagonal b = root_of_one_minus_x(plus ? basis.mirrored() : basis);
  for (DoubleDouble& entry : b.below) entry = plus ? -entry : entry;
  return b;
}

class Cholesky {
 public:
  Cholesky(Jacobi weight, Index size)
      : first_(root({weight.alpha, weight.beta, size}, false)),
        second_(root({DoubleDouble(weight.alpha) + 1, weight.beta, size}, true)) {}

  DoubleDouble operator()(Index i, Index k) const {
    if (i < 0 || k < i || k > i + 2) return 0;
    if (k == i) return second_.diagonal[i] * first_.diagonal[i];
    if (k == i + 2) return second_.below[i] * first_.below[i + 1];
    return second_.diagonal[i] * first_.below[i] + second_.below[i] * first_.diagonal[i + 1];
  }

  /// The entry of R diag(middle) R', for i <= k.
  template <class Middle>
  DoubleDouble around(const Middle& middle, Index i, Index k) const {
    DoubleDouble sum;
    for (Index j = k; j <= i + 2; ++j) sum += (*this)(i, j) * middle(j) * (*this)(k, j);
    return sum;
  }

  Circuit inverse() const {
    Circuit circuit(ssize(first_.diagonal));
    circuit.outputs() = solve_transposed(circuit, second_, circuit.outputs());
    circuit.outputs() = solve_transposed(circuit, first_, circuit.outputs());
    return circuit;
  }

 private:
  Bidiagonal first_;
  Bidiagonal second_;
};

/// Symmetry in x makes the first diagonal vanish exactly.
template <class Entry>
Banded pentadiagonal(Index size, bool symmetric, const Entry& entry) {
  Banded matrix{{{}, {}, {}}};
  for (Index d = 0; d <= 2; ++d) {
    for (Index i = 0; i + d < size; ++i) {
      matrix.diagonals[d].push_back(d == 1 && symmetric ? 0 : entry(i, i + d).hi);
    }
  }
  return matrix;
}

bool is_symmetric(Jacobi weight) { return weight.alpha == weight.beta; }

DoubleDouble unit(Index /*n*/) { return 1; }

auto eigenvalues(Jacobi weight, DoubleDouble shift) {
  return [=](Index n) { return (exact_sum(weight.alpha, weight.beta) + (n + 1)) * n + shift; };
}

DoubleDouble lowest_on_sphere(DoubleDouble order) { return order * (order + 1); }

/// Adds half of the division by 1 - x, or by 1 + x, to `sums`. In the infinite matrices it is
/// B'^-1 B^-1. The rows that are cut off add to the last pivot, which makes it the last diagonal
/// entry, (2n + alpha + beta + 1) / (2 alpha).
void add_half_inverse(Circuit& circuit, const JacobiBasis& basis, bool plus, Circuit::Rows& sums) {
  const Index size = basis.size;
  Bidiagonal b = root(basis, plus);
  b.diagonal.back() =
      sqrt(2 * (plus ? basis.beta : basis.alpha) / (basis.alpha + basis.beta + (2 * size - 1)));
  // With its rows and columns reversed, B is upper bidiagonal too.
  Bidiagonal reversed = b;
  std::ranges::reverse(reversed.diagonal);
  std::reverse(reversed.below.begin(), reversed.below.end() - 1);
  Circuit::Rows rows(circuit.outputs().rbegin(), circuit.outputs().rend());
  rows = solve_transposed(circuit, reversed, rows);
  std::ranges::reverse(rows);
  rows = solve_transposed(circuit, b, rows);
  for (Index n = 0; n < size; ++n) {
    sums[n] = circuit.add_product({sums[n]}, {&rows[n], 1}, [](Index, Index) { return 0.5; })[0];
  }
}

}  // namespace

JacobiOperators::JacobiOperators(Jacobi basis, Index size) : basis_(basis), size_(size) {
  checked_basis(basis, size);
}

JacobiOperators JacobiOperators::of_sphere(Index order, Index size) {
  require_within("the order", order, 0, kMaxTruncation);
  JacobiOperators operators({static_cast<double>(order), static_cast<double>(order)}, size);
  operators.on_sphere_ = true;
  return operators;
}

Banded JacobiOperators::multiplication() const {
  const Cholesky r(basis_, size_);
  return pentadiagonal(size_, is_symmetric(basis_), [&](Index i, Index k) {
    return r(i - 2, i) * r(i - 2, k) + r(i - 1, i) * r(i - 1, k) + r(i, i) * r(i, k);
  });
}

Banded JacobiOperators::cholesky() const {
  return pentadiagonal(size_, is_symmetric(basis_), Cholesky(basis_, size_));
}

Banded JacobiOperators::r_rt() const {
  const Cholesky r(basis_, size_ + 2);
  return pentadiagonal(size_, is_symmetric(basis_),
                       [&](Index i, Index k) { return r.around(unit, i, k); });
}

Banded JacobiOperators::r_d_rt() const {
  const Cholesky r(basis_, size_ + 2);
  const auto d = eigenvalues(basis_, on_sphere_ ? lowest_on_sphere(basis_.alpha) : 0);
  return pentadiagonal(size_, is_symmetric(basis_),
                       [&](Index i, Index k) { return r.around(d, i, k); });
}

LinearMap JacobiOperators::inverse_cholesky() const {
  return Pipeline(Cholesky(basis_, size_).inverse());
}

LinearMap JacobiOperators::inverse_multiplication() const {
  if (basis_.alpha <= 0 || basis_.beta <= 0) {
    throw Error("the inverse of M needs alpha and beta, or the order, above 0");
  }
  Circuit circuit(size_);
  Circuit::Rows sums(size_, Circuit::kZero);
  for (const bool plus : {false, true}) {
    add_half_inverse(circuit, {basis_.alpha, basis_.beta, size_}, plus, sums);
  }
  circuit.outputs() = sums;
  return Pipeline(circuit);
}

BandedPencil JacobiOperators::pencil(Jacobi raised) const {
  const JacobiBasis low = checked_basis(basis_, size_);
  const JacobiBasis high = checked_basis(raised, size_);
  if (on_sphere_ && !is_symmetric(raised))
    throw Error("on the sphere, both exponents are the order");
  // S = plus (1+x)^2 + minus (1-x)^2 - both (1-x^2), and Y is 1 - x.
  const DoubleDouble plus = (high.alpha * high.alpha - low.alpha * low.alpha) / 4;
  const DoubleDouble minus = (high.beta * high.beta - low.beta * low.beta) / 4;
  const DoubleDouble both =
      ((high.alpha + 1) * (high.beta + 1) - (low.alpha + 1) * (low.beta + 1)) / 2;
  const Tridiagonal band = one_minus_x({low.alpha + 1, low.beta + 1, size_ + 1});
  const auto y = [&](Index i, Index k) {
    if (std::min(i, k) < 0 || std::abs(i - k) > 1) return DoubleDouble();
    return i == k ? band.diagonal[i] : band.beside[std::min(i, k)];
  };
  const Cholesky r(basis_, size_ + 2);
  const auto d = eigenvalues(basis_, on_sphere_ ? lowest_on_sphere(raised.alpha) : 0);
  const auto entry = [&](Index i, Index k) {
    const DoubleDouble square =
        y(i, i - 1) * y(i - 1, k) + y(i, i) * y(i, k) + y(i, i + 1) * y(i + 1, k);
    return r.around(d, i, k) + (i == k ? 4 * plus : 0) - (4 * plus + 2 * both) * y(i, k) +
           (plus + minus + both) * square;
  };
  return {pentadiagonal(size_, is_symmetric(basis_) && is_symmetric(raised), entry), r_rt()};
}

}  // namespace sagitta
