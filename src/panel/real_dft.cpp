#include "panel/real_dft.hpp"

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
  Real* place = &array[2 * k - (k & (lanes - 1))];
  place[0] = static_cast<Real>(z.real());
  place[lanes] = static_cast<Real>(z.imag());
}

template <class Real>
Buffer<Real> zeros(Index size) {
  Buffer<Real> buffer(size);
  std::fill_n(buffer.data(), size, Real{0});
  return buffer;
}

std::vector<int> radices_of(Index count) {
  std::vector<int> radices;
  for (const int radix : {5, 3, 8, 4, 2}) {
    // 4 times 4 is cheaper than 8 times 2.
    for (; count % radix == 0 && (radix != 8 || count != 16); count /= radix) {
      radices.push_back(radix);
    }
  }
  return radices;
}

template <class Real>
VectorFft<Real> make_fft(Index lanes, Index length) {
  VectorFft<Real> fft{length, Buffer<Real>(2 * length), RowFft<Real>(length / lanes)};
  for (Index k = 0; k < length; ++k) {
    const Index row = k / (lanes * lanes) * lanes + k % lanes;
    put_split(fft.first_twiddles, lanes, k, conj(root_of_unity(row * (k / lanes % lanes), length)));
  }
  return fft;
}

}  // namespace

template <class Real>
RowFft<Real>::RowFft(Index rows) : row_of{0} {
  for (const int radix : radices_of(rows)) {
    Step& step = steps.emplace_back(Step{radix, rows / radix, {}});
    for (Index row = 0; row < step.rows; ++row) {
      for (int q = 1; q < radix; ++q) {
        step.twiddles.emplace_back(conj(root_of_unity(row * q, rows)));
      }
    }
    rows = step.rows;
    const Index before = ssize(row_of);
    for (Index k = before; k < before * radix; ++k) {
      row_of.push_back(row_of[k % before] + k / before * rows);
    }
  }
}

bool is_smooth(Index length) {
  for (const Index factor : {2, 3, 5}) {
    while (length % factor == 0) length /= factor;
  }
  return length == 1;
}

template <class Real>
bool RealDft<Real>::is_direct(Index length) const {
  return length % (2 * kernels_.lanes * kernels_.lanes) == 0 && is_smooth(length);
}

template <class Real>
const VectorFft<Real>& RealDft<Real>::fft_for(Index least_length) {
  const Index square = kernels_.lanes * kernels_.lanes;
  Index length = round_up(least_length, square);
  while (!is_smooth(length)) length += square;
  const std::scoped_lock lock(mutex_);
  if (!ffts_.contains(length)) ffts_[length] = make_fft<Real>(kernels_.lanes, length);
  return ffts_[length];
}

template <class Real>
auto RealDft<Real>::make_tables(Index length) -> Tables {
  const Index lanes = kernels_.lanes;
  const Index half = length / 2;
  const Index vectors = ceil_div(half, lanes);
  const VectorFft<Real>& fft = fft_for(is_direct(length) ? half : length);
  Tables tables{half, &fft, Buffer<Real>(2 * (lanes + vectors + 1)), {}, {}};
  for (Index k = 0; k < lanes; ++k) put_split(tables.turns, lanes, k, root_of_unity(k, length));
  for (Index v = 0; v <= vectors; ++v) {
    put_split(tables.turns, 1, lanes + v, root_of_unity(v * lanes, length));
  }
  if (is_direct(length)) return tables;

  tables.chirp = zeros<Real>(2 * vectors * lanes);
  tables.filter = Buffer<Real>(2 * fft.length);
  const Buffer<Real> kernel = zeros<Real>(2 * fft.length);
  const auto put_chirp = [&](Index k, std::complex<double> c) {
    put_split(tables.chirp, lanes, k, c);
    c = conj(c) / static_cast<double>(fft.length);
    put_split(kernel, lanes, k, c);
    put_split(kernel, lanes, k == 0 ? 0 : fft.length - k, c);
  };
  for (Index k = 0; 2 * k <= half; ++k) {
    const std::complex<double> c = root_of_unity(k * k, length);
    put_chirp(k, c);
    if (k > 0) put_chirp(half - k, half % 2 == 0 ? c : -c);
  }
  kernels_.spectrum(fft, kernel.data(), tables.filter.data());
  return tables;
}

template struct RowFft<double>;
template struct RowFft<float>;
template class RealDft<double>;
template class RealDft<float>;

}  // namespace sagitta
