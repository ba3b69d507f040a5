#include "io/points/resampler.hpp"

#include <cmath>
#include <numbers>

#include "support/range.hpp"

namespace sagitta::io {
namespace {

/// Angles that differ by less, in degrees, are the same.
constexpr double kSameAngle = 1e-12;

/// A latitude as a node x = cos(colatitude). It is held as the distance 1 - |x| from its pole, so
/// that differences keep their relative accuracy where the nodes crowd.
struct MeridianNode {
  explicit MeridianNode(double latitude) : sign(latitude < 0 ? -1 : 1) {
    const double colatitude = (90 - std::abs(latitude)) * std::numbers::pi / 180;
    depth = 2 * std::pow(std::sin(colatitude / 2), 2);
    sine = std::sin(colatitude);
  }

  double operator-(const MeridianNode& other) const {
    return sign * (sign == other.sign ? other.depth - depth : 2 - depth - other.depth);
  }

  double sign;
  double depth;
  double sine;
};

/// 1 / prod_{k != j} (x_j - x_k), up to a common factor. The products leave a double's range from a
/// thousand nodes on, so their exponents are kept apart.
std::vector<double> barycentric_weights_of(const std::vector<MeridianNode>& nodes) {
  std::vector<double> weights(nodes.size());
  std::vector<int> exponents(nodes.size());
  for (Index j = 0; j < ssize(nodes); ++j) {
    double product = 1;
    for (Index k = 0; k < ssize(nodes); ++k) {
      if (k != j) product *= nodes[j] - nodes[k];
      if (k % 8 != 7 && k + 1 < ssize(nodes)) continue;
      int exponent = 0;
      product = std::frexp(product, &exponent);
      exponents[j] += exponent;
    }
    weights[j] = 1 / product;
  }
  const int least = nodes.empty() ? 0 : std::ranges::min(exponents);
  for (Index j = 0; j < ssize(nodes); ++j)
    weights[j] = std::ldexp(weights[j], least - exponents[j]);
  return weights;
}

/// Near a pole, an order m goes as sin^k(colatitude) times a polynomial in x, where k is m for a
/// scalar and |m - 1| for a component.
enum AtPole { kReachesPole, kOddAtPole, kVanishesAtPole };

AtPole at_pole(Symmetry symmetry, Index order) {
  const Index power = symmetry == Symmetry::scalar ? order : std::abs(order - 1);
  if (power == 0) return kReachesPole;
  return power % 2 == 1 ? kOddAtPole : kVanishesAtPole;
}

/// Whether a zero at the pole may join the nodes. One that lies less than half a step from a ring,
/// as with half polar cells, would magnify that ring's noise by the number of rings.
bool has_room_for_pole(const std::vector<double>& latitudes, double pole) {
  const Index nearest = pole > 0 ? 0 : ssize(latitudes) - 1;
  if (latitudes[nearest] == pole || latitudes.size() == 1) return true;
  const double step = latitudes[nearest] - latitudes[pole > 0 ? 1 : nearest - 1];
  return (pole - latitudes[nearest]) / step > 0.45;
}

/// The matrix (to, from) that interpolates one kind of order. No latitude is in both lists.
std::vector<double> meridian_weights(AtPole kind, const std::vector<double>& from,
                                     const std::vector<double>& to) {
  // The nodes with data come first, and then the poles that are known to be zero.
  std::vector<Index> rings;
  std::vector<MeridianNode> nodes;
  for (Index ring = 0; ring < ssize(from); ++ring) {
    if (kind != kReachesPole && std::abs(from[ring]) == 90) continue;
    rings.push_back(ring);
    nodes.emplace_back(from[ring]);
  }
  for (const double pole : {90, -90}) {
    if (kind == kVanishesAtPole && has_room_for_pole(from, pole)) nodes.emplace_back(pole);
  }
  const std::vector<double> weights = barycentric_weights_of(nodes);

  std::vector<double> matrix(to.size() * from.size());
  for (Index row = 0; row < ssize(to); ++row) {
    if (kind != kReachesPole && std::abs(to[row]) == 90) continue;
    const MeridianNode target(to[row]);
    double sum = 0;
    for (Index j = 0; j < ssize(nodes); ++j) sum += weights[j] / (target - nodes[j]);
    double gain = 0;
    for (Index j = 0; j < ssize(rings); ++j) {
      const double factor = kind == kOddAtPole ? target.sine / nodes[j].sine : 1;
      const double entry = factor * weights[j] / (target - nodes[j]) / sum;
      matrix[row * ssize(from) + rings[j]] = entry;
      gain += std::abs(entry);
    }
    // Rings that stop a whole step short of a pole have a gain of their number there. With wider
    // gaps it grows exponentially.
    if (!std::isfinite(gain) || gain > 100 * ssize(from)) {
      throw Error("the latitudes are spread too unevenly to determine the field at latitude " +
                  std::to_string(std::lround(to[row])));
    }
  }
  return matrix;
}

Index length_of_full_rings(const Rings& rings) {
  if (rings.points.empty() || rings.points[0] < 1 ||
      std::ranges::count(rings.points, rings.points[0]) != rings.count()) {
    throw Error("only rings of equal length can be resampled");
  }
  return rings.points[0];
}

}  // namespace

Resampler::Resampler(const Rings& from, const Rings& to)
    : from_rings_(from.count()),
      from_points_(length_of_full_rings(from)),
      to_points_(length_of_full_rings(to)),
      to_spectrum_(from_points_),
      to_values_(to_points_) {
  std::vector<double> new_latitudes;
  for (const double latitude : to.latitudes) {
    const auto twin =
        std::ranges::lower_bound(from.latitudes, latitude + kSameAngle, std::greater());
    const bool is_new = twin == from.latitudes.end() || *twin < latitude - kSameAngle;
    twins_.push_back(is_new ? -1 : twin - from.latitudes.begin());
    if (is_new) new_latitudes.push_back(latitude);
  }
  new_rings_ = ssize(new_latitudes);
  for (const AtPole kind : {kReachesPole, kOddAtPole, kVanishesAtPole}) {
    if (new_rings_ > 0) weights_[kind] = meridian_weights(kind, from.latitudes, new_latitudes);
  }

  const double shift = std::remainder(to.first_longitude - from.first_longitude, 360);
  const Index steps = std::llround(shift * from_points_ / 360);
  if (from_points_ % to_points_ == 0 && std::abs(shift - 360.0 * steps / from_points_) < kSameAngle)
    first_point_ = (steps + from_points_) % from_points_;
  for (Index order = 0; order < orders(); ++order) {
    // The Nyquist wave is taken as a cosine with its extremes on the points: half each of +-order.
    const double size = (2 * order == from_points_ ? 0.5 : 1) / from_points_;
    phases_.push_back(
        std::polar(size, std::remainder(order * shift, 360) * std::numbers::pi / 180));
  }
}

void Resampler::apply(Symmetry symmetry, std::span<const double> from, std::span<double> to) const {
  const Spectra spectra = new_rings_ > 0 || first_point_ < 0 ? analyze(from) : Spectra();
  const Spectra new_spectra = new_rings_ > 0 ? interpolate(symmetry, spectra) : Spectra();
  std::vector<Target> targets;
  Index new_ring = 0;
  for (Index ring = 0; ring < ssize(twins_); ++ring) {
    const std::span<double> out = to.subspan(ring * to_points_, to_points_);
    const Index twin = twins_[ring];
    if (twin < 0) {
      targets.push_back({&new_spectra[new_ring++ * orders()], out});
    } else if (first_point_ < 0) {
      targets.push_back({&spectra[twin * orders()], out});
    } else {
      Index point = first_point_;
      for (double& value : out) {
        value = from[twin * from_points_ + point];
        point += from_points_ / to_points_;
        if (point >= from_points_) point -= from_points_;
      }
    }
  }
  synthesize(targets);
}

Resampler::Spectra Resampler::analyze(std::span<const double> values) const {
  Spectra spectra(from_rings_ * orders());
  to_spectrum_.apply(
      from_rings_, orders(), [&](Index ring, Index j) { return values[ring * from_points_ + j]; },
      [&](Index ring, Index order, auto sum) { spectra[ring * orders() + order] = sum; });
  return spectra;
}

Resampler::Spectra Resampler::interpolate(Symmetry symmetry, const Spectra& spectra) const {
  std::array<std::vector<Index>, 3> orders_of_kind;
  for (Index order = 0; order < orders(); ++order)
    orders_of_kind[at_pole(symmetry, order)].push_back(order);

  // A few orders at a time, so that their sums stay in registers and their panel in cache.
  constexpr Index kOrders = 8;
  using Row = std::array<double, 2 * kOrders>;
  std::vector<Row> panel(from_rings_);
  Spectra result(new_rings_ * orders());
  for (const AtPole kind : {kReachesPole, kOddAtPole, kVanishesAtPole}) {
    for (std::span<const Index> rest = orders_of_kind[kind]; !rest.empty();) {
      const Index count = std::min<Index>(kOrders, ssize(rest));
      for (Index ring = 0; ring < from_rings_; ++ring) {
        for (Index k = 0; k < count; ++k) {
          panel[ring][2 * k] = spectra[ring * orders() + rest[k]].real();
          panel[ring][2 * k + 1] = spectra[ring * orders() + rest[k]].imag();
        }
      }
      for (Index row = 0; row < new_rings_; ++row) {
        const double* const weights = &weights_[kind][row * from_rings_];
        Row sums{};
        for (Index ring = 0; ring < from_rings_; ++ring) {
#pragma omp simd
          for (Index k = 0; k < 2 * kOrders; ++k) sums[k] += weights[ring] * panel[ring][k];
        }
        for (Index k = 0; k < count; ++k)
          result[row * orders() + rest[k]] = {sums[2 * k], sums[2 * k + 1]};
      }
      rest = rest.subspan(count);
    }
  }
  return result;
}

// A ring's values are the real part of a series in the orders from 0 up, and so of its conjugate.
void Resampler::synthesize(std::span<const Target> rings) const {
  const auto folded = [&](Index ring, Index alias) {
    // An order that the ring cannot hold looks like a lower one there.
    std::complex<double> sum = 0;
    for (Index order = alias; order < orders(); order += to_points_)
      sum += (order == 0 ? 1.0 : 2.0) * phases_[order] * rings[ring].spectrum[order];
    return conj(sum);
  };
  to_values_.apply(ssize(rings), to_points_, folded,
                   [&](Index ring, Index j, auto sum) { rings[ring].values[j] = sum.real(); });
}

}  // namespace sagitta::io
