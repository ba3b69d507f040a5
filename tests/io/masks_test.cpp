#include "io/points/masks.hpp"

#include <gmock/gmock.h>

#include "comparison.hpp"
#include "io/rings.hpp"

namespace sagitta::io {
namespace {

/// The largest error of the fill where is_masked(latitude, longitude). The rest must not change.
template <class Field, class Mask>
double error_of_fill(const Rings& rings, const Field& field, const Mask& is_masked) {
  const std::vector<double> masked = values_on_rings(
      rings, [&](double p, double l) { return is_masked(p, l) ? NAN : field(p, l); });
  std::vector<double> filled = masked;
  fill_smoothly(rings, filled);
  Index changed = 0;
  for (Index i = 0; i < rings.size(); ++i)
    changed += !std::isnan(masked[i]) && filled[i] != masked[i];
  EXPECT_EQ(changed, 0);
  return largest_difference(filled, values_on_rings(rings, field));
}

std::vector<Rings> rings_to_fill() {
  return {even_rings(90, -90, 37, 72), even_rings(88, -88, 45, 51, -180),
          Rings::of(Grid::parse("O20"))};
}

TEST(Masks, ASmallHoleIsFilledClosely) {
  const auto field = [](double p, double l) {
    return 280 + std::sin(p) + std::cos(p) * std::cos(l);
  };
  const auto is_ground = [](double p, double l) {
    return p > 0.5 && p < 0.8 && l > 1.3 && l < 1.9;
  };
  EXPECT_LT(error_of_fill(even_rings(90, -90, 13, 24), field, is_ground), 0.06);
}

// The stereographic coordinates from the south pole are harmonic everywhere else.
TEST(Masks, AHarmonicFieldIsContinuedOverAPoleAndTheFirstMeridian) {
  const auto field = [](double p, double l) {
    return std::tan(std::numbers::pi / 4 - std::max(p, -1.0) / 2) * std::cos(l - 1);
  };
  for (const Rings& rings : rings_to_fill()) {
    EXPECT_LT(error_of_fill(rings, field, [](double p, double) { return p > 0.6; }), 0.02);
    EXPECT_LT(
        error_of_fill(rings, field, [](double p, double l) { return p > 0 && std::cos(l) > 0.8; }),
        0.025);
  }
}

TEST(Masks, AnOceanStaysWithinTheRangeOfTheIslands) {
  for (const Rings& rings : rings_to_fill()) {
    std::vector<double> values = values_on_rings(rings, [](double p, double l) {
      if (std::sin(3 * l) * std::cos(5 * p) < 0.7) return std::nan("");
      return std::sin(40 * l + 30 * p) > 0 ? 1.0 : -1.0;
    });
    fill_smoothly(rings, values);
    EXPECT_LE(largest_magnitude(values), 1 + 1e-12);
  }
}

TEST(Masks, OneValidPointFillsAllAndNoneIsRefused) {
  std::vector<Rings> all = rings_to_fill();
  all.push_back(even_rings(0, 0, 1, 9));
  all.push_back(even_rings(90, -90, 9, 1));
  for (const Rings& rings : all) {
    for (const Index point : {Index{0}, rings.size() / 3, rings.size() - 1}) {
      std::vector<double> values(rings.size(), NAN);
      EXPECT_THROW(fill_smoothly(rings, values), Error);
      values[point] = 273.15;
      fill_smoothly(rings, values);
      EXPECT_EQ(values, std::vector<double>(rings.size(), 273.15));
    }
  }
}

TEST(Masks, ComeFromTheNearestPoint) {
  const auto latitudes = [](const Rings& r) {
    return values_on_rings(r, [](double p, double) { return p; });
  };
  const auto longitudes = [](const Rings& r) {
    return values_on_rings(r, [](double, double l) { return l; });
  };
  const std::vector<Rings> all{even_rings(88, -86, 30, 5, -171), even_rings(81, -77, 8, 19, 403.3),
                               Rings::of(Grid::parse("O3"), 1.7)};
  for (const Rings& from : all) {
    const std::vector<double> p = latitudes(from);
    const std::vector<double> l = longitudes(from);
    std::vector<double> masked(from.size());
    for (Index i = 0; i < from.size(); ++i) masked[i] = i * i % 7 < 2 ? NAN : 0;
    for (const Rings& to : all) {
      const std::vector<double> expected = values_on_rings(to, [&](double north, double east) {
        std::vector<double> cosines(from.size());
        for (Index i = 0; i < from.size(); ++i)
          cosines[i] = std::sin(p[i]) * std::sin(north) +
                       std::cos(p[i]) * std::cos(north) * std::cos(l[i] - east);
        return 5 + masked[std::ranges::max_element(cosines) - cosines.begin()];
      });
      std::vector<double> values(to.size(), 5);
      copy_mask(from, masked, to, values);
      EXPECT_THAT(values, testing::Pointwise(testing::NanSensitiveDoubleEq(), expected));
    }
  }
}

}  // namespace
}  // namespace sagitta::io
