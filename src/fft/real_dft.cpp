#include "fft/real_dft.hpp"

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
  for (int prime = 7; count > 1; prime += 2) {
    if (Index{prime} * prime > count) prime = static_cast<int>(count);
    for (; count % prime == 0; count /= prime) radices.push_back(prime);
  }
  return radices;
}

bool is_plain_sum(int radix) { return radix > 5 && radix != 8; }

/// 1, g, g^2, ... modulo a prime, for its least primitive root g.
std::vector<int> powers_of_a_root(int prime) {
  std::vector<int> powers;
  for (int g = 2; ssize(powers) < prime - 1; ++g) {
    powers = {1};
    while (powers.back() * g % prime != 1) powers.push_back(powers.back() * g % prime);
  }
  return powers;
}

// Times below are in vector operations for each entry, fitted on an AVX-512 core.

double row_fft_time(Index rows) {
  double time = 0;
  for (const int radix : radices_of(rows)) {
    if (radix > kLargestRadix) return INFINITY;
    time += is_plain_sum(radix) ? 1.15 * radix + 14 : 4 + 3.5 * std::log2(radix);
  }
  return time;
}

template <class Real>
PlaneFft<Real> make_plane(Index lanes, Index height, Index width) {
  const Index rows = round_up(height, lanes);
  const Index columns = round_up(width, lanes);
  PlaneFft<Real> plane{RowFft<Real>(height), RowFft<Real>(width), Buffer<Real>(2 * rows * columns)};
  for (Index k = 0; k < rows * columns; ++k) {
    const Index column = k / (rows * lanes) * lanes + k % lanes;
    put_split(plane.twiddles, lanes, k,
              conj(root_of_unity(k / lanes % rows * column, height * width)));
  }
  return plane;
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
    if (is_plain_sum(radix)) step.powers = powers_of_a_root(radix);
    for (const int power : step.powers) step.roots.emplace_back(root_of_unity(power, radix));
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

Index best_height(Index length, Index lanes) {
  const auto padding = [&](Index count) {
    return static_cast<double>(round_up(count, lanes)) / count;
  };
  double least = 230 + 18 * std::log2(length);
  Index best = 0;
  for (Index height = 1; height * height <= length; ++height) {
    if (length % height != 0) continue;
    for (const Index rows : {height, length / height}) {
      const Index columns = length / rows;
      // Short FFTs pay for their calls, and long ones leave the first cache.
      const double time =
          (25 + row_fft_time(rows) + 100.0 / rows + rows / 32.0) * padding(columns) +
          (10 + row_fft_time(columns) + 100.0 / columns + columns / 32.0) * padding(rows) +
          20 * padding(rows) * padding(columns);
      if (time < least) best = rows;
      least = std::min(least, time);
    }
  }
  return best;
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
  const Index height = is_direct(length) ? 0 : best_height(half, lanes);
  Tables tables;
  tables.half = half;
  tables.width = height > 0 ? half / height : lanes;
  const Index columns = round_up(tables.width, lanes);
  tables.first_turns = Buffer<Real>(2 * columns);
  for (Index k = 0; k < columns; ++k)
    put_split(tables.first_turns, lanes, k, root_of_unity(k, length));
  tables.row_turns = Buffer<std::complex<Real>>(half / tables.width + 1);
  for (Index row = 0; row < tables.row_turns.size(); ++row) {
    tables.row_turns[row] = root_of_unity(row * tables.width, length);
  }
  if (height > 0) {
    tables.plane = make_plane<Real>(lanes, height, tables.width);
    tables.work = 2 * lanes * height + tables.plane.twiddles.size();
    return tables;
  }
  tables.fft = &fft_for(is_direct(length) ? half : length);
  tables.work = 2 * tables.fft->length;
  if (!is_direct(length)) add_convolution(tables);
  return tables;
}

template <class Real>
Index RealDft<Real>::bytes(const Tables& tables) {
  const Index sides = ssize(tables.plane.down.row_of) + ssize(tables.plane.across.row_of);
  return (tables.first_turns.size() + 2 * tables.row_turns.size() + tables.plane.twiddles.size() +
          4 * sides + tables.chirp.size() + tables.filter.size()) *
         sizeof(Real);
}

template <class Real>
void RealDft<Real>::add_convolution(Tables& tables) const {
  const Index lanes = kernels_.lanes;
  const Index half = tables.half;
  const Index length = 2 * half;
  const VectorFft<Real>& fft = *tables.fft;
  tables.chirp = zeros<Real>(2 * round_up(half, lanes));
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
}

template struct RowFft<double>;
template struct RowFft<float>;
template class RealDft<double>;
template class RealDft<float>;

}  // namespace sagitta
