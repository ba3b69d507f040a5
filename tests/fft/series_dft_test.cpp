#include "fft/series_dft.hpp"

#include "sphere/reference.hpp"

namespace sagitta::reference {
namespace {

void expect_series_dft(Index length, Index count) {
  SCOPED_TRACE(testing::Message() << count << " series of " << length);
  Random random(length);
  std::vector<std::complex<double>> x(count * length);
  for (auto& z : x) z = {static_cast<double>(random.real()), static_cast<double>(random.real())};
  const Series roots = roots_of_unity(length);
  Series sums(x.size());
  for (Index i = 0; i < ssize(x); ++i) {
    const Index k = i % length;
    for (Index n = 0; n < length; ++n)
      sums[i] += LongComplex(x[i - k + n]) * conj(roots[n * k % length]);
  }
  SeriesDft(length).apply(
      count, length, [&](Index series, Index n) { return x[series * length + n]; },
      [&](Index series, Index k, auto z) { x[series * length + k] = z; });
  EXPECT_LE(relative_error(Series(x.begin(), x.end()), sums), 8e-16);
}

TEST(SeriesDft, MatchesDirectSumsInPlace) {
  on_every_target([] {
    for (const Index length : {1, 2, 19, 60, 101, 107}) expect_series_dft(length, 1 + length % 11);
  });
}

}  // namespace
}  // namespace sagitta::reference
