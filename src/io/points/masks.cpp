#include "io/points/masks.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "io/points/ring_order.hpp"
#include "support/range.hpp"

namespace sagitta::io {
namespace {

constexpr double kRadiansInDegree = std::numbers::pi / 180;

bool has_masked_point(std::span<const double> values) {
  return std::ranges::any_of(values, [](double value) { return std::isnan(value); });
}

template <class T>
std::vector<std::span<T>> split_into_rings(const Rings& rings, std::span<T> values) {
  std::vector<std::span<T>> rows;
  for (const Index points : rings.points) {
    rows.push_back(values.first(points));
    values = values.subspan(points);
  }
  return rows;
}

/// Linear between a ring's points. `position` counts them, and is above -1 and below their number.
double value_along_ring(std::span<const double> ring, double position) {
  if (position < 0) position += ssize(ring);
  const Index west = std::min<Index>(static_cast<Index>(position), ssize(ring) - 1);
  const Index east = west + 1 < ssize(ring) ? west + 1 : 0;
  return ring[west] + (position - west) * (ring[east] - ring[west]);
}

/// One level of a multigrid pyramid for Laplace's equation on the masked points. The next coarser
/// level gives the first guess, whose error is then of a few cells' size, and relaxes quickly.
class FillLevel {
 public:
  FillLevel(const Rings& rings, std::span<double> values)
      : rings_(rings), rows_(split_into_rings(rings, values)), masks_(rings.count()) {
    for (Index ring = 0; ring < rings.count(); ++ring) {
      if (!has_masked_point(rows_[ring])) continue;
      for (const double value : rows_[ring]) masks_[ring].push_back(std::isnan(value));
    }
  }

  void fill() {
    if (std::ranges::all_of(masks_, [](const auto& mask) { return mask.empty(); })) return;
    if (rings_.size() == 1) throw Error("all values are missing, so none can be continued");
    const Rings coarse = halved();
    std::vector<double> means(coarse.size());
    const std::vector<std::span<double>> coarse_rows = split_into_rings(coarse, std::span(means));
    for (Index ring = 0; ring < coarse.count(); ++ring) average_into(ring, coarse_rows[ring]);
    FillLevel(coarse, means).fill();
    guess_from(coarse, coarse_rows);

    constexpr int kSweeps = 3;
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      for (Index ring = 0; ring < rings_.count(); ++ring) relax(ring);
      for (Index ring = rings_.count() - 1; ring >= 0; --ring) relax(ring);
    }
  }

 private:
  Rings halved() const {
    Rings coarse;
    for (Index north = 0; north < rings_.count(); north += 2) {
      const Index south = std::min(north + 1, rings_.count() - 1);
      coarse.latitudes.push_back((rings_.latitudes[north] + rings_.latitudes[south]) / 2);
      coarse.points.push_back(ceil_div(std::max(rings_.points[north], rings_.points[south]), 2));
    }
    return coarse;
  }

  /// The mean of the valid values in each cell of a coarse ring, or NaN if there are none.
  void average_into(Index coarse_ring, std::span<double> means) const {
    std::vector<int> counts(means.size());
    std::ranges::fill(means, std::numeric_limits<double>::quiet_NaN());
    for (const Index ring : indices(overlap({2 * coarse_ring, 2 * coarse_ring + 2}, all_rings()))) {
      const std::span<const double> row = rows_[ring];
      const double ratio = 1.0 * ssize(means) / ssize(row);
      for (Index i = 0; i < ssize(row); ++i) {
        if (std::isnan(row[i])) continue;
        const auto cell = static_cast<Index>((i + 0.5) * ratio);
        const int count = ++counts[cell];
        means[cell] = count == 1 ? row[i] : means[cell] + (row[i] - means[cell]) / count;
      }
    }
  }

  void guess_from(const Rings& coarse, const std::vector<std::span<double>>& coarse_rows) {
    for (Index ring = 0; ring < rings_.count(); ++ring) {
      const Index own = ring / 2;
      const Index other = std::clamp<Index>(own + 2 * (ring % 2) - 1, 0, coarse.count() - 1);
      const double part = other == own ? 0
                                       : (rings_.latitudes[ring] - coarse.latitudes[own]) /
                                             (coarse.latitudes[other] - coarse.latitudes[own]);
      for (Index i = 0; i < ssize(masks_[ring]); ++i) {
        if (!masks_[ring][i]) continue;
        const double turns = (i + 0.5) / rings_.points[ring];
        const auto on = [&](Index k) {
          return value_along_ring(coarse_rows[k], turns * coarse.points[k] - 0.5);
        };
        rows_[ring][i] = std::lerp(on(own), on(other), part);
      }
    }
  }

  Range all_rings() const { return {0, rings_.count()}; }

  /// Solves the finite-volume equations of a whole ring at once. Near a pole its points are tied so
  /// much more to each other than to the next rings that one at a time would hardly move.
  void relax(Index ring) {
    if (masks_[ring].empty()) return;
    const std::span<double> row = rows_[ring];
    const Index points = ssize(row);
    const double latitude = rings_.latitudes[ring] * kRadiansInDegree;
    const double width = 2 * std::numbers::pi / points;

    // Each weight is the length of a cell's side over the distance to the point beyond it.
    residuals_.assign(points, 0);
    double across = 0;
    double height = 0;
    for (const Index side : {-1, 1}) {
      if (!all_rings().contains(ring + side)) {
        height += std::numbers::pi / 2 + side * latitude;
        continue;
      }
      const double beyond = rings_.latitudes[ring + side] * kRadiansInDegree;
      const double distance = std::abs(beyond - latitude);
      const double weight = width * std::cos((beyond + latitude) / 2) / distance;
      const std::span<const double> next = rows_[ring + side];
      const double ratio = 1.0 * ssize(next) / points;
      for (Index i = 0; i < points; ++i)
        residuals_[i] +=
            weight * ((ratio == 1 ? next[i] : value_along_ring(next, i * ratio)) - row[i]);
      across += weight;
      height += distance / 2;
    }
    // A pole counts as a very small ring.
    const double along = height / (width * std::max(std::cos(latitude), 1e-3 * height));
    for (Index i = 0; i < points; ++i) {
      const double west = row[i > 0 ? i - 1 : points - 1];
      const double east = row[i + 1 < points ? i + 1 : 0];
      residuals_[i] = residuals_[i] / along + (west - row[i]) + (east - row[i]);
    }
    correct(row, masks_[ring], 2 + across / along);
  }

  /// Adds the periodic x with diagonal x[i] - x[i - 1] - x[i + 1] = residual[i] at masked points,
  /// and x = 0 at the others. It is y + x[0] z, where y is 0 at both ends of the ring cut open at
  /// point 0, and z is 1 there and has no residual. Thomas's algorithm gives both.
  void correct(std::span<double> row, const std::vector<char>& mask, double diagonal) {
    const Index points = ssize(row);
    steps_.assign(points + 1, {});
    steps_.front().z = steps_.back().z = 1;
    for (Index i = 1; i < points; ++i) {
      if (!mask[i]) continue;
      const Step& last = steps_[i - 1];
      const double inverse = 1 / (diagonal - last.inverse_pivot);
      steps_[i] = {inverse, inverse * (residuals_[i] + last.y), inverse * unless_tiny(last.z)};
    }
    for (Index i = points - 1; i > 0; --i) {
      steps_[i].y += steps_[i].inverse_pivot * steps_[i + 1].y;
      steps_[i].z += steps_[i].inverse_pivot * unless_tiny(steps_[i + 1].z);
    }
    const Step& east = steps_[1];
    const Step& west = steps_[points - 1];
    const double first =
        mask[0] ? (residuals_[0] + east.y + west.y) / (diagonal - east.z - west.z) : 0;
    for (Index i = 0; i < points; ++i) {
      if (mask[i]) row[i] += steps_[i].y + first * steps_[i].z;
    }
  }

  /// z decays geometrically, and subnormal numbers are slow.
  static double unless_tiny(double z) { return z > 1e-100 ? z : 0; }

  struct Step {
    double inverse_pivot = 0;
    double y = 0;
    double z = 0;
  };

  const Rings& rings_;
  std::vector<std::span<double>> rows_;
  /// Which points of each ring are to be filled. Empty if none is.
  std::vector<std::vector<char>> masks_;
  std::vector<double> residuals_;
  std::vector<Step> steps_;
};

double haversine_of_degrees(double angle) {
  const double sine = std::sin(angle * kRadiansInDegree / 2);
  return sine * sine;
}

}  // namespace

void fill_smoothly(const Rings& rings, std::span<double> values) {
  FillLevel(rings, values).fill();
}

void fill_smoothly(const Space& space, std::span<double> values) {
  const RingOrder order(space);
  const std::vector<double>& latitudes = order.rings().latitudes;
  if (space.is_partial() || space.pole || std::ranges::adjacent_find(latitudes) != latitudes.end())
    throw Error("--fill smooth needs rings that cover the sphere, one on each latitude");
  order.change(values, [&](std::span<double> by_rings) { fill_smoothly(order.rings(), by_rings); });
}

void copy_mask(const Space& from, std::span<const double> masked, const Space& to,
               std::span<double> values) {
  const RingOrder source(from);
  const RingOrder target(to);
  target.change(values, [&](std::span<double> by_rings) {
    copy_mask(source.rings(), source.arranged(masked), target.rings(), by_rings);
  });
}

void copy_mask(const Rings& from, std::span<const double> masked, const Rings& to,
               std::span<double> values) {
  constexpr double kMasked = std::numeric_limits<double>::quiet_NaN();
  if (!has_masked_point(masked)) return;
  if (from == to) {
    for (Index i = 0; i < ssize(values); ++i)
      values[i] = std::isnan(masked[i]) ? kMasked : values[i];
    return;
  }
  const auto sources = split_into_rings(from, masked);
  const auto targets = split_into_rings(to, values);
  for (Index ring = 0; ring < to.count(); ++ring) {
    const double latitude = to.latitudes[ring];
    const Index points = to.points[ring];
    // The haversine of each point's distance to the nearest so far, and the value there.
    std::vector<double> distances(points, HUGE_VAL);
    std::vector<double> nearest(points);
    // Tries a ring, unless its latitude alone puts it too far from every point.
    const auto visit = [&](Index source) {
      if (source < 0 || source >= from.count()) return false;
      const double least = haversine_of_degrees(from.latitudes[source] - latitude);
      if (least >= std::ranges::max(distances)) return false;
      const double cosines = std::cos(latitude * kRadiansInDegree) *
                             std::cos(from.latitudes[source] * kRadiansInDegree);
      const Index length = from.points[source];
      const double shift = 1 + std::remainder(to.start(ring) - from.start(source), 360) / 360;
      for (Index i = 0; i < points; ++i) {
        if (least >= distances[i]) continue;
        const double position =
            (shift + (to.goes_round(ring) ? 1.0 * i / points : i * to.step(ring) / 360)) * length;
        const Index point = std::llround(position);
        const double distance =
            least + cosines * haversine_of_degrees((position - point) * 360 / length);
        if (distance >= distances[i]) continue;
        distances[i] = distance;
        nearest[i] = sources[source][point % length];
      }
      return true;
    };
    const Index south =
        std::ranges::lower_bound(from.latitudes, latitude, std::greater()) - from.latitudes.begin();
    for (Index away = 0;; ++away) {
      const bool tried_south = visit(south + away);
      const bool tried_north = visit(south - 1 - away);
      if (!tried_south && !tried_north) break;
    }
    for (Index i = 0; i < points; ++i) {
      if (std::isnan(nearest[i])) targets[ring][i] = kMasked;
    }
  }
}

}  // namespace sagitta::io
