#include "grid/healpix.hpp"

#include <bit>
#include <cstdint>

#include "grid/kind.hpp"

namespace sagitta {
namespace {

constexpr Index kFaces = 12;

/// Rings count from 1 at either pole. A cap's have four times that many points.
Index quarter_of(Index nside, Index ring) {
  return std::min({ring + 1, nside, 4 * nside - 1 - ring});
}

/// The angle in (0, pi / 2] with this 1 - cos, by Newton's method.
DoubleDouble angle_with_versine(DoubleDouble versine) {
  if (versine == 1) return kPi / 2;
  const DoubleDouble sine = sqrt(versine * 0.5);
  DoubleDouble half = std::asin(sine.hi);
  for (int step = 0; step < 2; ++step) half += (sine - sin(half)) / std::cos(half.hi);
  return 2 * half;
}

class HealpixKind final : public GridKind {
 public:
  Grid::Latitudes label() const override { return Grid::Latitudes::healpix; }
  std::string_view prefix() const override { return "H"; }

  Hemisphere northern_hemisphere(const Grid& grid) const override {
    const Index nside = nside_of(grid);
    Hemisphere north{{}, {}, mirror_pairs(grid.rings())};
    for (Index i = 1; i <= 2 * nside; ++i) {
      north.colatitudes.push_back(
          angle_with_versine(i < nside ? DoubleDouble(i * i) / (3 * nside * nside)
                                       : DoubleDouble(2 * i - nside) / (3 * nside)));
    }
    return north;
  }

  // All rings start half a step east, but every other one between the caps.
  std::vector<Circle> circles(const Grid& grid) const override {
    const Index nside = nside_of(grid);
    std::vector<Circle> all = GridKind::circles(grid);
    for (Index ring = 0; ring < grid.rings(); ++ring) {
      if (quarter_of(nside, ring) < nside || (ring + 1 - nside) % 2 == 0)
        all[ring].first_longitude = DoubleDouble(0.5) / all[ring].points;
    }
    return all;
  }

  std::vector<double> mean_weights(const Grid& grid) const override {
    std::vector<double> weights(grid.rings());
    for (Index ring = 0; ring < grid.rings(); ++ring)
      weights[ring] = 1.0 * grid.ring_points(ring) / grid.points();
    return weights;
  }
  Index max_degree(const Grid& grid) const override { return 3 * nside_of(grid) - 1; }
  // No ring alone holds order 2 nside, but neighbours that start half a step apart do.
  bool stops_at_nyquist() const override { return false; }
};

/// Bit k of x at place 2k.
Index spread_bits(Index x) {
  x = (x | x << 16) & 0x0000ffff0000ffff;
  x = (x | x << 8) & 0x00ff00ff00ff00ff;
  x = (x | x << 4) & 0x0f0f0f0f0f0f0f0f;
  x = (x | x << 2) & 0x3333333333333333;
  return (x | x << 1) & 0x5555555555555555;
}

/// Its inverse.
Index even_bits(Index x) {
  x &= 0x5555555555555555;
  x = (x | x >> 1) & 0x3333333333333333;
  x = (x | x >> 2) & 0x0f0f0f0f0f0f0f0f;
  x = (x | x >> 4) & 0x00ff00ff00ff00ff;
  x = (x | x >> 8) & 0x0000ffff0000ffff;
  return (x | x >> 16) & 0xffffffff;
}

/// The ring of the pixel x = y = 0, which is a face's southernmost. Pixel (x, y) is x + y rings
/// further north.
Index last_ring_of(Index nside, Index face) { return (face / 4 + 2) * nside - 2; }

/// For the square of side^2 pixels from `first` on, whose southernmost lies on `last_ring`.
void add_runs(Range rings, Index first, Index side, Index last_ring, std::vector<Range>& runs) {
  const Range own{last_ring - 2 * (side - 1), last_ring + 1};
  const Range shared = overlap(own, rings);
  if (shared.empty()) return;
  if (shared == own) {
    if (runs.empty() || runs.back().end != first) runs.push_back({first, first});
    runs.back().end += side * side;
    return;
  }
  const Index half = side / 2;
  for (unsigned child = 0; child < 4; ++child) {
    add_runs(rings, first + child * half * half, half, last_ring - std::popcount(child) * half,
             runs);
  }
}

}  // namespace

const GridKind& healpix_kind() {
  static const HealpixKind kind;
  return kind;
}

std::vector<Index> healpix_ring_points(Index nside) {
  std::vector<Index> points = indices({0, 4 * nside - 1});
  for (Index& ring : points) ring = 4 * quarter_of(nside, ring);
  return points;
}

void list_nested_pixels(Index nside, Index ring, std::span<Index> pixels) {
  constexpr Index x_bits = 0x5555555555555555;
  const Index quarter = quarter_of(nside, ring);
  for (Index face = 0; face < kFaces; ++face) {
    const Index sum = last_ring_of(nside, face) - ring;
    const Range xs = overlap({sum - nside + 1, sum + 1}, {0, nside});
    if (xs.empty()) continue;
    // In half steps of the ring, a pixel lies x - y east of the face's middle.
    const Index middle = (2 * (face % 4) + 1 - face / 4 % 2) * quarter;
    Index point = (middle + 2 * xs.begin - sum + 8 * quarter) / 2 % (4 * quarter);
    Index x = spread_bits(xs.begin);
    Index y = spread_bits(sum - xs.begin);
    for (Index left = xs.size(); left > 0; --left) {
      pixels[point] = face * nside * nside + x + 2 * y;
      if (++point == 4 * quarter) point = 0;
      x = (x - x_bits) & x_bits;  // carries pass the other coordinate's bits
      y = (y - 1) & x_bits;
    }
  }
}

std::vector<Range> nested_runs(Index nside, Range rings) {
  std::vector<Range> runs;
  for (Index face = 0; face < kFaces; ++face)
    add_runs(rings, face * nside * nside, nside, last_ring_of(nside, face), runs);
  return runs;
}

Index ring_of_nested_pixel(Index nside, Index pixel) {
  const Index face = pixel >> 2 * std::countr_zero(static_cast<std::uint64_t>(nside));
  const Index own = pixel - face * nside * nside;
  return last_ring_of(nside, face) - even_bits(own) - even_bits(own >> 1);
}

}  // namespace sagitta
