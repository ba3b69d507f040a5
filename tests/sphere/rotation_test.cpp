#include "sphere/scattered.hpp"

namespace sagitta::reference {
namespace {

struct LongLocation {
  Long latitude;
  Long longitude;
};

/// The point that the rotation takes to this one.
LongLocation origin_of(Location point, const EulerAngles& angles) {
  const LongComplex turn = colatitude_of(point.latitude);
  const auto xy = turn.imag() * wave_at(point.longitude, 1) * wave_at(-angles.phi, 1);
  const auto zx = LongComplex(turn.real(), xy.real()) * wave_at(-angles.theta, 1);
  const auto back = LongComplex(zx.imag(), xy.imag()) * wave_at(-angles.psi, 1);
  return {atan2(zx.real(), abs(back)) / kLongDegree, atan2(back.imag(), back.real()) / kLongDegree};
}

template <class Real>
Series rotated(const Series& x, Index t, const EulerAngles& angles, Index max_order = -1) {
  const BasicSpherePlan<Real> plan(Grid::parse("F1"), t, MPI_COMM_SELF,
                                   {.lazy = true, .max_order = max_order});
  std::vector<std::complex<Real>> in(x.begin(), x.begin() + plan.spectral_size());
  std::vector<std::complex<Real>> out(in.size(), {NAN, NAN});
  plan.rotate(angles, one_field(in), one_field(out));
  plan.rotate(angles, one_field(in), one_field(in));
  EXPECT_TRUE(in == out) << "in place";
  EXPECT_EQ(plan.bytes(), 0);
  return {out.begin(), out.end()};
}

/// Of the turned series at some points, against the first one where they came from.
template <class Real>
double rotation_error(Index t, const EulerAngles& angles, Index count = 40) {
  const std::vector<Location> points = even_points(count);
  std::vector<LongLocation> origins;
  origins.reserve(count);
  for (const Location point : points) origins.push_back(origin_of(point, angles));
  const Series x = random_spectrum(t);
  return relative_error(scalar_at(points, t, rotated<Real>(x, t, angles)),
                        scalar_at(origins, t, x));
}

TEST(Rotation, TurnsTheField) {
  const std::vector<EulerAngles> all{{17.3, 61.9, -140.2},
                                     {0, 90, 0},
                                     {10, 180, 0},
                                     {0, 1e-9, 0},
                                     {0, -33, 0},
                                     {33.3, 720, 11.1},
                                     {1e15 + 0.125, 1e9 + 0.3, -1e300}};
  on_every_target([&] {
    for (const Index t : {0, 1, 2, 3, 17}) {
      for (const EulerAngles& angles : all) {
        EXPECT_LE(rotation_error<double>(t, angles), 1.5e-15) << 'T' << t << ", " << angles.theta;
      }
    }
    EXPECT_LE(rotation_error<double>(150, all[0]), 6e-15);
    EXPECT_LE(rotation_error<float>(70, all[0]), 1.1e-7);
  });
}

// With 90 degrees about y, z becomes x.
TEST(Rotation, TurnsTheFieldAndNotTheAxes) {
  const Series z{0, 1, 0};
  EXPECT_LE(largest_difference(rotated<double>(z, 1, {0, 90, 0}), Series{0, 0, sqrt(Long(0.5))}),
            1.4e-16);
  EXPECT_EQ(rotated<double>({0, 0, 1}, 1, {90, 0, 0}), (Series{0, 0, {0, -1}}));
}

TEST(Rotation, KeepsTheDigitsOfEachDegree) {
  constexpr Index t = 90;
  const EulerAngles angles{5, 50, 200};
  const auto scaled = [](Series x, int bits) {
    for (Index m = 0; m <= t; ++m) {
      for (Index n = m; n <= t; ++n) x[index_of(n, m, t)] *= std::ldexp(1.0, bits * n);
    }
    return x;
  };
  const Series x = random_spectrum(t);
  const Series turned = rotated<double>(x, t, angles);
  EXPECT_EQ(scaled(rotated<double>(scaled(x, -3), t, angles), 3), turned);
  EXPECT_LE(relative_error(rotated<double>(turned, t, angles.inverse()), x), 3.5e-15);
}

TEST(Rotation, IgnoresTheImaginaryPartsOfOrderZero) {
  const Series x = random_spectrum(5);
  Series noisy = x;
  for (Index n = 0; n <= 5; ++n) noisy[n] = {x[n].real(), NAN};
  for (const double theta : {0, 40}) {
    const Series turned = rotated<double>(noisy, 5, {10, theta, 20});
    EXPECT_EQ(turned, rotated<double>(x, 5, {10, theta, 20}));
    for (Index n = 0; n <= 5; ++n) EXPECT_EQ(turned[n].imag(), 0);
  }
}

TEST(Rotation, AboutTheAxisIsOnlyPhases) {
  constexpr Index t = 300;
  const Series x = random_spectrum(t);
  EXPECT_TRUE(rotated<double>(x, t, {}) == x);
  EXPECT_TRUE(rotated<double>(x, t, {0.1, -360, -0.1}) == x);
  Series expected;
  for (Index m = 0; m <= t; ++m) {
    const auto phase = wave_at(-123.456, m) * wave_at(-0.7, m);
    for (Index n = m; n <= t; ++n) expected.push_back(x[index_of(n, m, t)] * phase);
  }
  EXPECT_LE(largest_difference(rotated<double>(x, t, {123.456, 0, 0.7}), expected), 6e-16);
  expected.resize(index_of(t, 9, t) + 1);
  EXPECT_LE(largest_difference(rotated<double>(x, t, {123.456, 0, 0.7}, 9), expected), 6e-16);
}

// COSMO's grid for Europe has its pole at 40N 170W, and its origin at 50N 10E. The others follow
// from the spherical triangle of a point and the two poles.
TEST(Rotation, GivesRotatedPoleGrids) {
  constexpr Index t = 20;
  const Grid window = Grid::window(10, {20, -20}, {-20, 20});
  const auto geographic = [](Location point, Long true_pole) {
    const Long latitude = point.latitude * kLongDegree;
    const Long longitude = (point.longitude - true_pole) * kLongDegree;
    const Long s = sin(40 * kLongDegree);
    const Long c = cos(40 * kLongDegree);
    const Long towards = cos(latitude) * cos(longitude);
    return LongLocation{
        asin(s * sin(latitude) + c * towards) / kLongDegree,
        10 + atan2(cos(latitude) * sin(longitude), s * towards - c * sin(latitude)) / kLongDegree};
  };
  ASSERT_LE(abs(geographic({0, 0}, 0).latitude - 50), 1e-15);
  ASSERT_LE(abs(geographic({0, 0}, 0).longitude - 10), 1e-15);
  const Series x = random_spectrum(t);
  const SpherePlan plan(window, t, MPI_COMM_SELF);
  const auto expect_grid = [&](const EulerAngles& angles, Long true_pole) {
    std::vector<LongLocation> points;
    for (const Location point : window.locations()) points.push_back(geographic(point, true_pole));
    EXPECT_LE(
        relative_error(synthesized(plan, rotated<double>(x, t, angles)), scalar_at(points, t, x)),
        2e-15);
  };
  const Location north{40, -170};
  const Location south{-40, 10};
  expect_grid({180 - north.longitude, 90 - north.latitude, 0}, 0);
  expect_grid({180 - north.longitude, 90 - north.latitude, 25}, 25);
  expect_grid({-south.longitude, 90 + south.latitude, 0}, 0);
}

// Beyond the degree 1074, the last entries of the eigenvectors are too small for a double.
TEST(SlowRotation, LosesFewDigits) {
  EXPECT_LE(rotation_error<double>(1023, {17.3, 61.9, -140.2}, 16), 2e-14);
  EXPECT_LE(rotation_error<double>(2047, {200, 3, 77}, 6), 1.1e-14);
}

}  // namespace
}  // namespace sagitta::reference
