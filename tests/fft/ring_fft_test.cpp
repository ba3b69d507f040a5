#include "fft/ring_fft.hpp"

#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

/// In the last lane, beside lanes of NaN.
template <class Real>
void expect_direct_dft(const RingFfts<Real>& ffts, Index length, Index orders) {
  SCOPED_TRACE(testing::Message() << length << " points, " << orders << " orders");
  const double tolerance = 5 * std::numeric_limits<Real>::epsilon();
  const FftKernels<Real>& kernels = ffts.kernels();
  const Index lanes = kernels.lanes;
  const Buffer<Real> work(ffts.work_size());
  const Buffer<Real> spectrum(2 * lanes * (orders + 1));
  std::fill_n(work.data(), work.size(), NAN);
  std::fill_n(spectrum.data(), spectrum.size(), NAN);
  const auto part = [&](Index m, Index p) -> Real& {
    return spectrum[(2 * m + p + 1) * lanes - 1];
  };
  Random random(length);
  Series modes;
  for (Index m = 0; m < orders; ++m) {
    for (const Index p : {0, 1}) part(m, p) = static_cast<Real>(random.real());
    modes.emplace_back(part(m, 0), part(m, 1));
  }
  const Series roots = roots_of_unity(length);
  std::vector<Real> values(lanes * length, NAN);
  LaneRows<Real, Real> rows{{0, length}, {}};
  LaneRows<Real, const Real> same_rows{{0, length}, {}};
  for (Index lane = 0; lane < lanes; ++lane)
    same_rows.rows[lane] = rows.rows[lane] = &values[lane * length];

  const auto& ring = ffts.ring(length);
  ffts.synthesize(ring, spectrum.data(), orders, work.data(), LineList(0));
  kernels.to_rows(ring, work.data(), rows);
  const Vector made(values.end() - length, values.end());
  EXPECT_LE(relative_error(made, ring_values(modes, roots)), tolerance);

  kernels.from_rows(ring, same_rows, work.data());
  ffts.analyze(ring, work.data(), orders, spectrum.data(), LineList(0));
  Series sums(orders);
  for (Index m = 0; m < orders; ++m) {
    for (Index j = 0; j < length; ++j) sums[m] += 2 * made[j] * conj(roots[j * m % length]);
    modes[m] = {part(m, 0), part(m, 1)};
  }
  EXPECT_LE(relative_error(modes, sums), tolerance);
}

/// With half of the orders, with those up to the Nyquist limit, or with some beyond it.
void expect_direct_dfts(const std::vector<Index>& lengths, Fft back_end = Fft::automatic) {
  const auto in_precision = [&]<class Real>(Real) {
    const RingFfts<Real> ffts(lengths, back_end, private_tables(2));
    for (const Index length : lengths) {
      expect_direct_dft(ffts, length,
                        std::array{length / 4, length / 2, length + 3}[length % 3] + 1);
    }
  };
  on_every_target([&] {
    in_precision(0.0);
    in_precision(0.0F);
  });
}

TEST(RingFfts, MatchDirectSumsAtEveryShortLength) { expect_direct_dfts(indices({1, 131})); }

#ifdef SAGITTA_FFTW
TEST(RingFfts, SoDoesFftwAsTheBackEnd) {
  expect_direct_dfts({1, 2, 7, 20, 21, 22, 124, 257}, Fft::fftw);
}
#endif

TEST(RingFfts, MatchDirectSumsByEveryMethod) {
  DftPlanner<double> planner;
  EXPECT_EQ(planner.plan(19).method, DftMethod::sums);
  EXPECT_EQ(planner.plan(101).method, DftMethod::rader);
  EXPECT_EQ(planner.plan(107).method, DftMethod::padded_rader);
  EXPECT_EQ(planner.plan(2 * 41 + 1).convolution->rest->method, DftMethod::rader)
      << "one within another";
  EXPECT_FALSE(planner.plan(Index{17} * 17).twiddles.empty());
  EXPECT_TRUE(planner.plan(Index{17} * 19).twiddles.empty());
  expect_direct_dfts({76, 404, 428, 332, 578, 646, 196, 512});
}

TEST(SlowRingFfts, MatchDirectSumsOnLongRings) {
  expect_direct_dfts(
      {1022, 1024, 1276, 1534, 1916, 2044, 2302, 2738, 3034, 3836, 4004, 4016, 5132});
}

}  // namespace
}  // namespace sagitta::reference
