#include "panel/chirp_z.hpp"

#include <optional>
#include <utility>

#include "numeric/double_double.hpp"
#include "support/range.hpp"

namespace sagitta {
namespace {

/// exp(2 pi i k / n). Reducing k first keeps the angle, and so its rounding error, small.
std::complex<double> root_of_unity(Index k, Index n) {
  k %= n;
  const Index quarters = (8 * k + n) / (2 * n);
  const double angle = kPi.hi / 2 * (static_cast<double>(4 * k - quarters * n) / n);
  const std::complex<double> z(std::cos(angle), std::sin(angle));
  const std::complex<double> turned = quarters % 2 == 0 ? z : std::complex(-z.imag(), z.real());
  return quarters / 2 == 1 ? -turned : turned;
}

template <class Real>
void put_split(const Buffer<Real>& array, Index lanes, Index k, std::complex<double> z) {
  Real* place = &array[2 * k - k % lanes];
  place[0] = static_cast<Real>(z.real());
  place[lanes] = static_cast<Real>(z.imag());
}

template <class Real>
Buffer<Real> zeros(Index size) {
  Buffer<Real> buffer(size);
  std::fill_n(buffer.data(), size, Real{0});
  return buffer;
}

/// None if the count has a prime factor above 5.
std::optional<std::vector<int>> radices_of(Index count) {
  std::vector<int> radices;
  for (const int radix : {5, 3, 8, 4, 2}) {
    // 4 times 4 is cheaper than 8 times 2.
    for (; count % radix == 0 && (radix != 8 || count != 16); count /= radix) {
      radices.push_back(radix);
    }
  }
  return count == 1 ? std::optional(radices) : std::nullopt;
}

template <class Real>
ConvolutionFft<Real> make_fft(Index lanes, Index squares) {
  ConvolutionFft<Real> fft{lanes * lanes * squares, {}, Buffer<Real>(2 * lanes * lanes * squares)};
  std::vector<Index> frequencies = {0};  // the lowest in each part
  Index rows = lanes * squares;
  for (const int radix : radices_of(squares).value_or(std::vector<int>())) {
    auto& step = fft.steps.emplace_back();
    step.radix = radix;
    step.rows = rows / radix;
    for (Index row = 0; row < step.rows; ++row) {
      for (int q = 1; q < radix; ++q)
        step.twiddles.emplace_back(conj(root_of_unity(row * q, rows)));
    }
    rows = step.rows;
    const std::vector<Index> before = std::exchange(frequencies, {});
    for (const Index frequency : before) {
      for (int q = 0; q < radix; ++q) frequencies.push_back(frequency + q * ssize(before));
    }
  }
  for (Index k = 0; k < fft.length; ++k) {
    const Index row = k / lanes;
    const Index frequency = frequencies[row / lanes] + row % lanes * squares;
    put_split(fft.lane_twiddles, lanes, k,
              conj(root_of_unity(frequency * (k % lanes), fft.length)));
  }
  return fft;
}

}  // namespace

template <class Real>
const ConvolutionFft<Real>& ChirpZ<Real>::fft_for(Index least_length) {
  Index squares = ceil_div(least_length, kernels_.lanes * kernels_.lanes);
  while (!radices_of(squares)) ++squares;
  const std::scoped_lock lock(mutex_);
  if (!ffts_.contains(squares)) ffts_[squares] = make_fft<Real>(kernels_.lanes, squares);
  return ffts_[squares];
}

template <class Real>
auto ChirpZ<Real>::make_tables(Index length) -> Tables {
  const Index lanes = kernels_.lanes;
  const Index half = length / 2;
  const Index vectors = ceil_div(half, lanes);
  const ConvolutionFft<Real>& fft = fft_for(length);
  Tables tables{half, &fft, zeros<Real>(2 * vectors * lanes), zeros<Real>(2 * fft.length),
                Buffer<Real>(2 * (lanes + vectors))};
  const auto put_chirp = [&](Index k, std::complex<double> c) {
    put_split(tables.chirp, lanes, k, c);
    put_split(tables.filter, lanes, k, conj(c));
    put_split(tables.filter, lanes, (fft.length - k) % fft.length, conj(c));
  };
  for (Index k = 0; 2 * k <= half; ++k) {
    const std::complex<double> c = root_of_unity(k * k, length);
    put_chirp(k, c);
    if (k > 0) put_chirp(half - k, half % 2 == 0 ? c : -c);
  }
  kernels_.spectrum(fft, tables.filter.data());
  for (Real& x : std::span(tables.filter.data(), tables.filter.size())) x /= fft.length;
  for (Index k = 0; k < lanes; ++k) put_split(tables.turns, lanes, k, root_of_unity(k, length));
  for (Index v = 0; v < vectors; ++v) {
    put_split(tables.turns, 1, lanes + v, root_of_unity(v * lanes, length));
  }
  return tables;
}

template class ChirpZ<double>;
template class ChirpZ<float>;

}  // namespace sagitta
