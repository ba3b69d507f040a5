#include "fft/ring_fft.hpp"

#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

template <class Real>
void expect_direct_dft(const RingFfts<Real>& ffts, Index length, Index stride) {
  SCOPED_TRACE(length);
  const double tolerance = 5 * std::numeric_limits<Real>::epsilon();
  const Buffer<Real> scratch(ffts.scratch_size());
  const Buffer<std::complex<Real>> spectrum(length / 2 + 1);
  Random random(length);
  for (Index k = 0; 2 * k <= length; ++k) {
    const bool real = k == 0 || 2 * k == length;
    spectrum[k] = std::complex(random.real(), real ? 0 : random.real());
  }
  const Index orders = std::max<Index>(length / 2 + 1 - length % 3, 1);
  Series scaled(spectrum.data(), spectrum.data() + orders);
  for (auto& x : scaled) x *= length;

  // A series counts the Nyquist order twice, as it does every order above 0.
  if (length % 2 == 0) spectrum[length / 2] /= 2;
  const Vector expected = ring_values(Series(spectrum.data(), spectrum.data() + length / 2 + 1),
                                      roots_of_unity(length));
  std::vector<Real> values(length * stride, NAN);
  const ValuesView<Real> view(values.data(), 1, length, 0, stride);
  ffts.synthesize(spectrum.data(), length / 2, {view, 0, {0, length}}, scratch.data(), {});
  Vector got(length);
  for (Index j = 0; j < length; ++j) got[j] = std::exchange(values[j * stride], expected[j]);
  EXPECT_LE(relative_error(got, expected), tolerance);
  ffts.analyze({view, 0, {0, length}}, orders - 1, spectrum.data(), scratch.data(), {});
  EXPECT_LE(relative_error(Series(spectrum.data(), spectrum.data() + orders), scaled), tolerance);
}

template <class Real>
void expect_direct_dfts(const std::vector<Index>& lengths) {
  on_every_target([&] {
    const RingFfts<Real> ffts(lengths, 2);
    EXPECT_GT(ffts.bytes(), 0) << "FFTW takes all lengths";
    for (const Index length : lengths) expect_direct_dft(ffts, length, 1 + length / 2 % 2);
  });
}

TEST(RingFfts, MatchDirectSums) {
  const std::vector<Index> lengths{7,   20,  66,  70,  124, 128, 134, 188,
                                   254, 256, 257, 308, 316, 508, 766};
  expect_direct_dfts<double>(lengths);
  expect_direct_dfts<float>(lengths);
}

TEST(RingFfts, AwkwardLengthsTakeAPlaneUnlessAPrimeIsLarge) {
  for (const Index lanes : {4, 8, 16}) {
    EXPECT_GT(best_height(308 / 2, lanes), 0);
    EXPECT_GT(best_height(4004 / 2, lanes), 0);
    EXPECT_EQ(best_height(766 / 2, lanes), 0);
  }
}

TEST(SlowRingFfts, MatchDirectSumsWithEveryRadix) {
  const std::vector<Index> lengths{1022, 1024, 1276, 1534, 1916, 2044,
                                   2302, 3836, 4004, 4016, 4092};
  expect_direct_dfts<double>(lengths);
  expect_direct_dfts<float>(lengths);
}

}  // namespace
}  // namespace sagitta::reference
