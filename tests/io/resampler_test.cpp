#include "io/points/resampler.hpp"

#include <gmock/gmock.h>

#include "comparison.hpp"
#include "io/rings.hpp"

namespace sagitta::io {
namespace {

std::vector<double> resampled_values(const Rings& from, const Rings& to, Symmetry symmetry,
                                     const std::vector<double>& values) {
  std::vector<double> result(to.size(), NAN);
  Resampler(from, to).apply(symmetry, values, result);
  return result;
}

/// The largest error on a polynomial with all orders up to its degree, and on the two components
/// of its gradient. The polynomial is Chebyshev's, of the height t along a tilted axis.
double resampling_error(const Rings& from, const Rings& to, int degree) {
  const double a = std::cos(0.7);
  const double b = std::sin(0.7);
  const auto angle = [&](double p, double l) {
    return std::acos(a * std::sin(p) + b * std::cos(p) * std::cos(l - 1));
  };
  const auto slope = [&](double p, double l) {
    return std::sin(degree * angle(p, l)) / std::sin(angle(p, l)) / degree;
  };
  const auto error = [&](Symmetry symmetry, const auto& field) {
    return largest_difference(resampled_values(from, to, symmetry, values_on_rings(from, field)),
                              values_on_rings(to, field));
  };
  return std::max(
      {error(Symmetry::scalar, [&](double p, double l) { return std::cos(degree * angle(p, l)); }),
       error(Symmetry::component,
             [&](double p, double l) { return -slope(p, l) * b * std::sin(l - 1); }),
       error(Symmetry::component, [&](double p, double l) {
         return slope(p, l) * (a * std::cos(p) - b * std::sin(p) * std::cos(l - 1));
       })});
}

Rings with_half_polar_cells(Index count, Index points) {
  Rings rings = even_rings(90, -90, count, points);
  rings.latitudes.front() -= 45.0 / (count - 1);
  rings.latitudes.back() += 45.0 / (count - 1);
  return rings;
}

TEST(Resampler, IsExactUpToTheDegreeThatTheSourceDetermines) {
  Rings capped = Rings::of(Grid::parse("F6"));
  capped.latitudes.insert(capped.latitudes.begin(), 90);
  capped.latitudes.push_back(-90);
  capped.points.assign(14, 26);
  const std::vector<std::pair<Rings, int>> sources{{even_rings(90, -90, 13, 24), 11},
                                                   {even_rings(75, -75, 11, 24), 10},
                                                   {even_rings(90, -75, 12, 23, -180), 11},
                                                   {even_rings(75, -90, 12, 24, 7.5), 11},
                                                   {even_rings(82.5, -82.5, 12, 24, 7.5), 11},
                                                   {with_half_polar_cells(13, 25), 12},
                                                   {capped, 12}};
  for (const auto& [from, degree] : sources) {
    for (const Rings& to : {even_rings(90, -90, 13, 24), even_rings(90, -90, 20, 37, 400),
                            even_rings(60, -45, 3, 8, 15), even_rings(10, -10, 2, 5, 3),
                            even_rings(90, -90, 3, 1), Rings::of(Grid::parse("F4"))}) {
      EXPECT_LT(resampling_error(from, to, degree), 4e-14)
          << from.latitudes[0] << " to " << from.latitudes.back() << ", onto " << to.size();
    }
  }
}

TEST(Resampler, CopiesRingsThatCoincide) {
  const Rings from = even_rings(90, -60, 6, 12, -180);
  const std::vector<double> values =
      values_on_rings(from, [](double p, double l) { return std::sin(100 * p + 7 * l * l); });
  const std::vector<double> result =
      resampled_values(from, even_rings(90, -90, 7, 12), Symmetry::scalar, values);
  for (Index i = 0; i < 72; ++i) EXPECT_EQ(result[i], values[i / 12 * 12 + (i + 6) % 12]);
  // The new pole has one value, however rough the field is.
  EXPECT_THAT(std::vector(result.begin() + 72, result.end()), testing::Each(result[72]));
}

TEST(Resampler, TakesTheNyquistWaveAsACosine) {
  const auto wave = [](double, double l) { return std::cos(4 * (l - std::numbers::pi / 18)); };
  const Rings from = even_rings(30, -30, 2, 8, 10);
  for (const Rings& to : {even_rings(30, -30, 2, 8, 20), even_rings(30, -30, 2, 16, 10),
                          even_rings(30, -30, 2, 4, 5), even_rings(30, -30, 2, 7)}) {
    EXPECT_LT(largest_difference(
                  resampled_values(from, to, Symmetry::scalar, values_on_rings(from, wave)),
                  values_on_rings(to, wave)),
              8e-15);
  }
}

TEST(Resampler, TakesThousandsOfRings) {
  EXPECT_LT(resampling_error(even_rings(90, -89.91, 2000, 8), even_rings(89.99, -90, 7, 8), 3),
            2e-12);
}

TEST(Resampler, KeepsTheNoiseOfAHalfCellSmall) {
  const Rings from = with_half_polar_cells(91, 8);
  for (const int order : {0, 1, 2}) {
    const std::vector<double> noise = values_on_rings(
        from, [&](double p, double l) { return p > 1.55 ? std::cos(order * l) : 0; });
    EXPECT_LT(largest_magnitude(
                  resampled_values(from, even_rings(89, -89, 90, 8), Symmetry::scalar, noise)),
              1.5);
  }
}

TEST(Resampler, RefusesWhatDoesNotDetermineAField) {
  const Rings globe = even_rings(90, -90, 7, 8);
  EXPECT_THAT([&] { Resampler(even_rings(60, -60, 61, 8), globe); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("unevenly")));
  EXPECT_THAT([&] { Resampler(Rings::of(Grid::parse("O4")), globe); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("equal length")));
}

static_assert(std::is_move_assignable_v<Resampler> && std::is_move_constructible_v<Resampler>);

}  // namespace
}  // namespace sagitta::io
