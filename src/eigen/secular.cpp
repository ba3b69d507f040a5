#include "eigen/secular.hpp"

#include <algorithm>

#include "kernels/extended.hpp"
#include "support/archive.hpp"

namespace sagitta {
namespace {

/// The search for one root, as a distance from its nearest pole.
///
/// Each step solves a model with the interval's two poles that matches f, f' and f'' (Borges and
/// Gragg), which converges monotonically and cubically. A bracket guards it against rounding: a
/// step that leaves the bracket, and every other step of a slow search, is a bisection.
class Search {
 public:
  Search(const SecularEquation& equation, Index root, std::span<const Point> bounds)
      : equation_(&equation), root_(root), pole_(std::max<Index>(root - 1, 0)) {
    if (root == 0 || root == ssize(equation.poles)) {
      side_ = root == 0 ? -1 : 1;
      distance_ = far_ = abs(bounds[root == 0 ? 0 : 1].offset);
    } else {
      width_ = equation.poles[root] - equation.poles[root - 1];
      distance_ = far_ = width_ * 0.5;
    }
  }

  Index root() const { return root_; }
  Root estimate() const { return {pole_, {equation_->poles[pole_], distance_ * side_}}; }

  /// Takes the sums at the estimate, without its own pole. Returns whether the root is found.
  bool advance(const CauchySums& sums) {
    // Signs are turned so that f rises with the distance, and the pole lies behind.
    const DoubleDouble weight = equation_->weights[pole_];
    const DoubleDouble rest =
        (equation_->poles[pole_] - equation_->tip - sums.first) * side_ + distance_;
    const DoubleDouble f = rest - weight / distance_;
    const double slope = 1 + sums.second.hi;
    const double bend = -side_ * sums.third;
    const double t = distance_.hi;

    DoubleDouble next = solve_model(weight.hi, rest.hi, slope, bend);
    if (std::abs(next.hi - t) < 1e-4 * t) {
      // Halley's step is as good here, and its rounding error is relative to the step.
      const double own = weight.hi / (t * t);
      const double newton = f.hi / (slope + own);
      const double step = -newton / (1 - newton * (bend - own / t) / (slope + own));
      next = distance_ + step;
      if (std::abs(step) <= 1e-12 * t) {
        distance_ = next;
        return true;
      }
    }
    if (steps_++ == 0 && f.hi < 0 && width_.hi > 0) {  // beyond the middle of the interval
      pole_ = root_;
      side_ = -1;
      next = width_ - next;
    } else {
      (f.hi < 0 ? near_ : far_) = distance_;
    }
    const bool slow = steps_ > 12 && steps_ % 2 == 0;
    distance_ = near_ < next && next < far_ && !slow ? next : bisection();
    return (far_ - near_).hi <= 1e-29 * far_.hi;
  }

 private:
  /// The root u of constant - behind / u + ahead (u - t) / (1 - (u - t) / reach), where the
  /// interval's other pole is `reach` ahead of the estimate t. An outermost root has none.
  double solve_model(double weight, double rest, double slope, double bend) const {
    const double t = distance_.hi;
    const double inverse_reach = width_.hi > 0 ? 1 / (width_.hi - t) : 0;
    const double stretch = 1 + t * inverse_reach;
    const double lumped = std::max(t * t * t * (slope * inverse_reach - bend) / stretch, 0.0);
    const double ahead = std::max((slope + t * bend) / stretch, 1 / stretch);
    const double behind = weight + lumped;
    const double constant = rest + lumped / t;
    const double a = ahead - constant * inverse_reach;
    const double b = constant * stretch + behind * inverse_reach - ahead * t;
    const double c = behind * stretch;
    const double root = std::sqrt(std::max(b * b + 4 * a * c, 0.0));
    if (b > 0) return 2 * c / (b + root);
    return a > 0 ? (root - b) / (2 * a) : 0;
  }

  /// Of the exponent first, since a root can be very near its pole.
  DoubleDouble bisection() const {
    if (near_.hi == 0) return far_ * 0x1p-30;
    return far_.hi > 4 * near_.hi ? sqrt(near_ * far_) : (near_ + far_) * 0.5;
  }

  const SecularEquation* equation_;
  Index root_;
  Index pole_;
  double side_ = 1;
  DoubleDouble width_;  // of the interval, or zero if it is unbounded
  DoubleDouble near_;
  DoubleDouble far_;
  DoubleDouble distance_;
  int steps_ = 0;
};

/// The roots in some intervals, where the field of these charges is the equation's.
std::vector<Root> roots_in(Range intervals, const SecularEquation& equation,
                           std::span<const Point> bounds, std::span<const DoubleDouble> sources,
                           std::span<const DoubleDouble> charges) {
  std::vector<Root> roots(intervals.size());
  std::vector<Search> open;
  std::vector<Point> points;
  std::vector<CauchySums> sums;
  open.reserve(roots.size());
  points.reserve(roots.size());
  for (Index j = intervals.begin; j < intervals.end; ++j) open.emplace_back(equation, j, bounds);
  for (int step = 0; !open.empty(); ++step) {
    // Bisection alone ends well within this, unless the matrix holds a NaN.
    if (step == 500) throw Error("the secular equation has no roots: its matrix is not finite");
    points.clear();
    for (const Search& search : open) points.push_back(search.estimate().point);
    sums.resize(open.size());
    cauchy_sums(points, sources, charges, 3, sums);
    Index still_open = 0;
    for (Index i = 0; i < ssize(open); ++i) {
      if (open[i].advance(sums[i])) {
        roots[open[i].root() - intervals.begin] = open[i].estimate();
      } else {
        open[still_open++] = open[i];
      }
    }
    open.erase(open.begin() + still_open, open.end());
  }
  return roots;
}

}  // namespace

std::vector<Point> SecularEquation::bounds() const {
  double norm = 0;
  for (const DoubleDouble weight : weights) norm += weight.hi;
  const double spike = 1.01 * std::sqrt(norm);
  return {{poles.front(), -spike - 1.01 * std::max((poles.front() - tip).hi, 0.0)},
          {poles.back(), spike + 1.01 * std::max((tip - poles.back()).hi, 0.0)}};
}

std::vector<Root> solve(const SecularEquation& equation, const Fmm& fmm, const Team& team) {
  const std::vector<Point> bounds = equation.bounds();
  const std::vector<DoubleDouble> charges = fmm.spread(equation.weights, team);
  return concatenated(share(team, ssize(fmm.leaves()), [&](Index l) {
    const Fmm::Leaf& leaf = fmm.leaves()[l];
    return roots_in(leaf.targets, equation, bounds, fmm.positions(leaf.slots),
                    pick(charges, leaf.slots));
  }));
}

// weight(i) = |pole(i) - root(0)| prod_j |pole(i) - root(j+1)| / |pole(i) - pole(j)|, without the
// zero. The logarithm of a factor is the integral of the Cauchy kernel from pole(j) to root(j+1),
// all within one leaf, so the FMM's transpose carries it.
std::vector<DoubleDouble> weights_for(const std::vector<DoubleDouble>& poles,
                                      std::span<const Root> roots, const Fmm& fmm,
                                      const Team& team) {
  const std::vector<Fmm::Leaf>& leaves = fmm.leaves();
  const auto products_of = [&](const Fmm::Leaf& leaf) {
    std::vector<Ratio> factors;
    for (Index j = std::max<Index>(leaf.targets.begin, 1); j < leaf.targets.end; ++j) {
      factors.push_back({roots[j].point, poles[j - 1]});
    }
    std::vector<DoubleDouble> some(leaf.slots.size());
    ratio_products(fmm.positions(leaf.slots), factors, some);
    return some;
  };
  std::vector<DoubleDouble> products;
  if (leaves.size() == 1) {
    products = products_of(leaves.front());
  } else {
    const auto by_leaf = share(team, ssize(leaves), [&](Index l) {
      std::vector<DoubleDouble> some = products_of(leaves[l]);
      for (DoubleDouble& product : some) product = log(abs(product));
      return some;
    });
    std::vector<DoubleDouble> logarithms(fmm.slots());
    for (Index l = 0; l < ssize(leaves); ++l) {
      for (Index i = 0; i < ssize(by_leaf[l]); ++i) logarithms[leaves[l].slots[i]] += by_leaf[l][i];
    }
    logarithms = fmm.collect(std::move(logarithms), team);
    products = share_items(team, {0, ssize(poles)}, [&](Index i) { return exp(logarithms[i]); });
  }
  const Point& lowest = roots.front().point;
  for (Index i = 0; i < ssize(poles); ++i) {
    products[i] = abs(products[i] * (poles[i] - lowest.base - lowest.offset));
  }
  return products;
}

}  // namespace sagitta
