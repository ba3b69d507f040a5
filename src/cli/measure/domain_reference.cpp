#include "cli/measure/domain_reference.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "support/range.hpp"
#include "support/threads.hpp"

namespace sagitta::cli::reference {
namespace {

using Node = JacobiPolynomials::Node;
using Shape = Domain::Shape;

constexpr Real kTurn = 2 * kHalfTurn;

/// The square root of exp(log_weight) 2^bits.
Real root_of(Real log_weight, Real bits = 0) { return exp((log_weight + bits * kLogTwo) / 2); }

struct Field {
  Shape shape;
  std::vector<Real> w;
  Index truncation;
  DomainGrid grid;
  const Coefficient& coefficient;
};

/// For each of the rings and each order m, the sum over degrees of coefficient times polynomial.
std::map<Index, std::vector<Complex>> sum_orders(const Field& f, const std::map<Index, Node>& rings,
                                                 int threads) {
  const bool disk = f.shape == Shape::disk;
  const bool triangle = f.shape == Shape::triangle;
  const auto size = [&](Index m) {
    return disk ? (f.truncation - m) / 2 + 1 : f.truncation + 1 - triangle * m;
  };
  std::vector<Index> offsets{0};
  for (Index m = 0; m <= f.truncation; ++m) offsets.push_back(offsets.back() + size(m));
  std::map<Index, std::vector<Complex>> sums;
  for (const auto& [ring, node] : rings) sums[ring].resize(f.truncation + 1);
  parallel_for(f.truncation + 1, threads, [&](Index m, int) {
    const JacobiPolynomials along =
        disk       ? JacobiPolynomials(f.w[0], m, size(m))
        : triangle ? JacobiPolynomials(f.w[1] + f.w[2] + 1 + 2 * m, f.w[0], size(m))
                   : JacobiPolynomials(f.w[0], f.w[1], size(m));
    std::vector<Complex> coefficients(size(m));
    for (Index n = 0; n < size(m); ++n) coefficients[n] = f.coefficient(offsets[m] + n);
    for (const auto& [ring, node] : rings) {
      const Real log_factor =
          disk ? (m * log(node.place.one_plus_x) + (f.w[0] + 2) * kLogTwo - log(kTurn)) / 2
               : triangle * m * log(node.place.one_minus_x);
      const std::vector<Real> p = along.at(node.place, log_factor);
      Complex sum;
      for (Index n = 0; n < size(m); ++n) sum += coefficients[n] * p[n];
      sums.at(ring)[m] = sum;
    }
  });
  return sums;
}

// On the disk, the rings' variable is 2 r^2 - 1.
std::vector<Sample> on_product(const Field& f, std::span<const Index> points, int threads) {
  const std::vector<Real>& w = f.w;
  const bool disk = f.shape == Shape::disk;
  const bool triangle = f.shape == Shape::triangle;
  const JacobiPolynomials along(triangle ? w[1] + w[2] + 1 : w[0], disk ? 0 : w[triangle ? 0 : 1],
                                f.grid.rings);
  const auto across = [&](Index size) {
    return JacobiPolynomials(w[2], w[triangle ? 1 : 3], size);
  };
  std::map<Index, Node> rings;
  std::map<Index, std::pair<Node, std::vector<Real>>> columns;
  for (const Index point : points) {
    const Index i = point / f.grid.points;
    const Index j = point % f.grid.points;
    if (!rings.contains(i)) rings[i] = along.node(i);
    if (disk || columns.contains(j)) continue;
    const Node node = across(f.grid.points).node(j);
    columns[j] = {node, across(f.truncation + 1).at(node.place)};
  }
  const auto sums = sum_orders(f, rings, threads);
  std::vector<Complex> waves(disk ? f.grid.points : 0);
  for (Index j = 0; j < ssize(waves); ++j) waves[j] = cis(kTurn * j / ssize(waves));

  std::vector<Sample> samples;
  for (const Index point : points) {
    const Index j = point % f.grid.points;
    const auto& [u, log_weight] = rings.at(point / f.grid.points);
    const std::vector<Complex>& orders = sums.at(point / f.grid.points);
    Real value = 0;
    if (disk) {
      for (Index m = 0; m <= f.truncation; ++m)
        value += (m == 0 ? 1 : 2) * (orders[m] * waves[m * j % ssize(waves)]).real();
      const Complex z = sqrt(u.one_plus_x / 2) * waves[j];
      samples.push_back(
          {z.real(), z.imag(), root_of(log_weight, -w[0] - 2) * sqrt(kTurn / ssize(waves)), value});
      continue;
    }
    const auto& [v, p] = columns.at(j);
    for (Index m = 0; m <= f.truncation; ++m) value += orders[m].real() * p[m];
    samples.push_back({triangle ? u.one_plus_x / 2 : u.one_plus_x - 1,
                       triangle ? u.one_minus_x * v.place.one_plus_x / 4 : v.place.one_plus_x - 1,
                       root_of(log_weight + v.log_weight), value});
  }
  return samples;
}

Sample on_wedge(const Field& f, Index point) {
  const Index t = f.truncation;
  const bool first_leg = point < f.grid.points;
  const auto [place, log_weight] =
      JacobiPolynomials(f.w[1], f.w[0], f.grid.points).node(point % f.grid.points);
  const Real log_norm = (f.w[0] + f.w[1]) * kLogTwo / 2;
  const std::vector<Real> even = JacobiPolynomials(f.w[1], f.w[0], t + 1).at(place, log_norm);
  const std::vector<Real> odd = JacobiPolynomials(f.w[1] + 2, f.w[0], t).at(place, log_norm);
  Real value = 0;
  for (Index n = 0; n <= t; ++n) value += f.coefficient(n).real() * even[n];
  for (Index n = 0; n < t; ++n) {
    value += (first_leg ? 1 : -1) * place.one_minus_x * f.coefficient(t + 1 + n).real() * odd[n];
  }
  const Real position = place.one_plus_x / 2;
  return {first_leg ? position : 1, first_leg ? 1 : position,
          root_of(log_weight, -f.w[0] - f.w[1] - 1), value};
}

Sample on_square(const Field& f, Index point) {
  const Real beta = (f.w[0] - 1) / 2;
  const Index side = point / f.grid.points;
  const Index j = point % f.grid.points - f.grid.points / 2;
  const auto [place, log_weight] =
      JacobiPolynomials(f.w[1], beta, f.grid.points / 2).node(j < 0 ? -1 - j : j);
  const Real along = (j < 0 ? -1 : 1) * sqrt(place.one_plus_x / 2);
  const Real fixed = side < 2 ? 1 : -1;
  const Index leg = side % 2;
  Sample sample{leg == 0 ? along : fixed, leg == 0 ? fixed : along,
                root_of(log_weight, -f.w[1] - beta - 2)};
  Index first = 0;
  for (const auto& odd : {std::array{0, 0}, {1, 0}, {0, 1}, {1, 1}}) {
    if (f.truncation < odd[0] + odd[1]) continue;
    const Index top = (f.truncation - odd[0] - odd[1]) / 2;
    const auto on_leg = [&](Index which, JacobiPolynomials::Place where) {
      return JacobiPolynomials(f.w[1], beta + odd[which], top + 1)
          .at(where, (f.w[1] + beta + odd[which] + 1) * kLogTwo / 2);
    };
    const std::vector<Real> p = on_leg(leg, place);
    const std::vector<Real> own = on_leg(leg, {0, 2});
    const std::vector<Real> other = on_leg(1 - leg, {0, 2});
    Real sum = 0;
    Real kernel = 0;
    Real squares = 0;
    for (Index n = 0; n <= top; ++n) {
      const Real square = own[n] * own[n] + other[n] * other[n];
      sum += f.coefficient(first + n).real() * other[n] * p[n] / sqrt(square);
      if (n > 0) {
        sum += (leg == 0 ? 1 : -1) * f.coefficient(first + top + n).real() *
               (square * kernel - squares * own[n] * p[n]) /
               sqrt(square * squares * (square + squares));
      }
      kernel += own[n] * p[n];
      squares += square;
    }
    sample.value +=
        sum * (odd[0] == 1 ? sample.x : 1) * (odd[1] == 1 ? sample.y : 1) / sqrt(Real{2});
    first += 2 * top + 1;
  }
  return sample;
}

Sample on_deltoid(const Field& f, Index point) {
  const Index shift = f.w[0] > 0 ? 1 : 0;
  const Index side = std::llround((std::sqrt(8.0 * f.grid.points + 1) - 1) / 2);
  const Index n = side - 1 + 3 * shift;
  Index row = 0;
  for (; point >= side - row; ++row) point -= side - row;
  const Index i = row + shift;
  const Index j = point + shift;
  const std::array angles{2 * i + j, j - i, -i - 2 * j};
  std::vector<Complex> waves(3 * n);
  for (Index k = 0; k < 3 * n; ++k) waves[k] = cis(kTurn * k / (3 * n));
  const auto wave = [&](Index k) { return waves[(k % (3 * n) + 3 * n) % (3 * n)]; };
  const auto orbit = [&](Index k, Index l) {
    Complex sum;
    for (int a = 0; a < 3; ++a) {
      sum += wave((k + l) * angles[a] + l * angles[(a + 1) % 3]) +
             Real(1 - 2 * shift) * wave((k + l) * angles[a] + l * angles[(a + 2) % 3]);
    }
    return sum;
  };
  // orbit(1, 1) as a product, since its sum cancels near a cusp.
  Complex below = 1;
  for (int a = 0; a < 3; ++a) below *= wave(angles[a]) - wave(angles[(a + 1) % 3]);
  below = -below;
  const Complex z = (wave(angles[0]) + wave(angles[1]) + wave(angles[2])) / Real{3};
  const Real images = std::array{6, 3, 1}[(i == 0) + (j == 0) + (i + j == n)];
  Sample sample{z.real(), z.imag(), sqrt((shift == 1 ? norm(below) : images) / (3 * n * n))};
  Index place = 0;
  for (Index l = 0; l <= f.truncation; ++l) {
    for (Index k = 0; k + l <= f.truncation; ++k) {
      const Complex norm =
          shift == 1 ? below : sqrt(Real(std::array{6, 12, 36}[(k == 0) + (l == 0)]));
      const Complex p = orbit(std::max(k, l) + shift, std::min(k, l) + shift) / norm;
      sample.value += f.coefficient(place++).real() * sqrt(Real(k == l ? 1 : 2)) *
                      (k < l ? p.imag() : p.real());
    }
  }
  return sample;
}

}  // namespace

JacobiPolynomials::JacobiPolynomials(Real alpha, Real beta, Index size)
    : log_first_((log_gamma(alpha + beta + 2) - log_gamma(alpha + 1) - log_gamma(beta + 1) -
                  (alpha + beta + 1) * kLogTwo) /
                 2) {
  for (Side& side : sides_) {
    for (Index n = 0; n < size; ++n) {
      const Real t = 2 * n + alpha + beta;
      const Real ratio = n == 0 ? 1 : (t + 1 - n) / (t + 1);
      side.diagonal.push_back(sqrt(2 * (n + 1 + alpha) * ratio / (t + 2)));
      side.below.push_back(-sqrt(2 * (n + 1) * (n + 1 + beta) / ((t + 2) * (t + 3))));
      side.inverse_diagonal.push_back(1 / side.diagonal.back());
      side.inverse_below.push_back(1 / side.below.back());
    }
    std::swap(alpha, beta);
  }
}

auto JacobiPolynomials::Side::run(Real distance, Real log_first, std::span<Real> values) const
    -> Outcome {
  constexpr int bits = 200;
  Real factor = values.empty() ? 0 : exp(log_first);
  Real p = 1;
  Real carried = 0;
  Outcome outcome;
  for (Index n = 0; n < ssize(diagonal); ++n) {
    if (!values.empty()) values[n] = p * factor;
    const Real between = (distance * p - carried) * inverse_diagonal[n];
    const Real next = (between - diagonal[n] * p) * inverse_below[n];
    outcome.nearer_nodes += (next.rounded() < 0) != (p.rounded() < 0);
    carried = below[n] * between;
    p = next;
    if (std::abs(p.rounded()) < 0x1p200) continue;
    p = ldexp(p, -bits);
    carried = ldexp(carried, -bits);
    outcome.log_growth += bits * kLogTwo;
    if (!values.empty()) factor = exp(log_first + outcome.log_growth);
  }
  return outcome;
}

std::vector<Real> JacobiPolynomials::at(Place place, Real log_factor) const {
  const bool mirrored = place.one_plus_x < place.one_minus_x;
  std::vector<Real> values(sides_[0].diagonal.size());
  sides_[mirrored].run(mirrored ? place.one_plus_x : place.one_minus_x, log_first_ + log_factor,
                       values);
  for (Index n = 1; mirrored && n < ssize(values); n += 2) values[n] = -values[n];
  return values;
}

Node JacobiPolynomials::node(Index i) const {
  const bool mirrored = i < sides_[1].run(1, 0, {}).nearer_nodes;
  const Index nearer = mirrored ? i : ssize(sides_[0].diagonal) - 1 - i;
  Real low = 1e-30;
  Real high = 2;
  for (int step = 0; step < 80; ++step) {
    const Real middle = high > 2 * low ? sqrt(low * high) : (low + high) / 2;
    (sides_[mirrored].run(middle, 0, {}).nearer_nodes > nearer ? high : low) = middle;
  }
  const Place place = mirrored ? Place{2 - low, low} : Place{low, 2 - low};
  const Real log_size = log_first_ + sides_[mirrored].run(low, 0, {}).log_growth;
  Real squares = 0;
  for (const Real p : at(place, -log_size)) squares += p * p;
  return {place, -2 * log_size - log(squares)};
}

std::vector<Sample> sample(const Domain& domain, Index truncation, DomainGrid grid,
                           std::span<const Index> points, const Coefficient& coefficient,
                           int threads) {
  const Field field{domain.shape(),
                    {domain.weight().begin(), domain.weight().end()},
                    truncation,
                    grid,
                    coefficient};
  if (points.empty()) return {};
  if (field.shape <= Shape::rectangle) return on_product(field, points, threads);
  const auto on_point = field.shape == Shape::wedge
                            ? on_wedge
                            : (field.shape == Shape::deltoid ? on_deltoid : on_square);
  std::vector<Sample> samples(points.size());
  parallel_for(ssize(points), threads,
               [&](Index i, int) { samples[i] = on_point(field, points[i]); });
  return samples;
}

}  // namespace sagitta::cli::reference
