#include <cmath>

#include "sagitta/domain.hpp"
#include "support/checks.hpp"

namespace sagitta {
namespace {

constexpr Index below_degree(Index degree) { return degree * (degree + 1) / 2; }

void check(Zernike z) {
  require_within("a Zernike polynomial's degree", z.degree, 0, kMaxTruncation);
  if (z.order >= -z.degree && z.order <= z.degree && (z.degree - z.order) % 2 == 0) return;
  throw Error("no Zernike polynomial has the degree " + std::to_string(z.degree) +
              " and the order " + std::to_string(z.order));
}

Index degree_of(const std::string& what, Index j, Index first) {
  require_within(what, j, first, below_degree(kMaxTruncation + 1) - 1 + first);
  return static_cast<Index>((std::sqrt(8.0 * (j - first) + 1) - 1) / 2);
}

}  // namespace

Zernike Zernike::from_ansi(Index j) {
  const Index degree = degree_of("an ANSI index", j, 0);
  return {degree, 2 * (j - below_degree(degree)) - degree};
}

Index Zernike::ansi() const {
  check(*this);
  return below_degree(degree) + (degree + order) / 2;
}

// Within a degree, Noll sorts by |order|, and gives cosines the even numbers.
Zernike Zernike::from_noll(Index j) {
  const Index degree = degree_of("a Noll index", j, 1);
  const Index rank = j - below_degree(degree);
  const Index size = rank - (rank + degree) % 2;
  return {degree, j % 2 == 0 ? size : -size};
}

Index Zernike::noll() const {
  check(*this);
  const Index first = below_degree(degree) + std::abs(order);
  return order != 0 && (first % 2 == 0) == (order > 0) ? first : first + 1;
}

Index Zernike::place(Index truncation) const {
  check(*this);
  require_within("the truncation", truncation, degree, kMaxTruncation);
  const Domain disk(Domain::Shape::disk);
  const Index m = std::abs(order);
  return disk.coefficients(truncation) - disk.coefficients(truncation - m) + (degree - m) / 2;
}

}  // namespace sagitta
