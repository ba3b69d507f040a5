#include "fft/ring_fft.hpp"

#include <set>

#include "kernels/panel.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// FFTW is slow to plan these, and slower to run them than RealDft.
bool is_awkward(Index length) { return length > 64 && !is_smooth(length); }

/// RealDft takes even lengths, so an odd ring is every other point of one that is twice as long.
Index even_length(Index length) { return length % 2 == 0 ? length : 2 * length; }

/// Reals that hold an odd ring's doubled values, or their spectrum, in whole cache lines.
Index doubled_size(Index length) { return round_up(2 * length + 2, kLine<float>); }

/// On `length` points, an order above the Nyquist limit looks like a lower one.
template <class Complex>
void alias(Complex* spectrum, Index length, Index highest) {
  spectrum[0].imag(0);
  if (length % 2 == 0 && 2 * highest >= length) {
    spectrum[length / 2] = 2 * spectrum[length / 2].real();
  }
  for (Index order = length / 2 + 1; order <= highest; ++order) {
    const Index k = order % length;
    if (k == 0 || 2 * k == length) {
      spectrum[k] += 2 * spectrum[order].real();
    } else if (2 * k < length) {
      spectrum[k] += spectrum[order];
    } else {
      spectrum[length - k] += conj(spectrum[order]);
    }
  }
}

}  // namespace

double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes) {
  double points = 0;
  for (const Index length : std::set(lengths.begin(), lengths.end())) {
    if (!is_awkward(length)) continue;
    const Index even = even_length(length);
    points += (best_height(even / 2, 64 / real_bytes) > 0 ? 1.6 : 3.3) * even + 400;
  }
  return points * real_bytes;
}

template <class Real>
RingFfts<Real>::RingFfts(std::span<const Index> lengths, int threads) {
  std::vector<Index> distinct;
  for (const Index length : lengths) {
    if (methods_.try_emplace(length).second) distinct.push_back(length);
  }
  parallel_for(ssize(distinct), threads, [&](Index i, int) {
    const Index length = distinct[i];
    Method& method = methods_.at(length);
    if (is_awkward(length) || dft_.is_direct(length)) {
      method.own = dft_.make_tables(even_length(length));
      return;
    }
    const Buffer<Real> values(length);
    const Buffer<typename Fftw<Real>::Complex> spectrum(length / 2 + 1);
    const auto n = static_cast<int>(length);
    method.to_values =
        make_fftw_plan(Fftw<Real>::plan_c2r, n, spectrum.data(), values.data(), FFTW_ESTIMATE);
    method.to_spectrum =
        make_fftw_plan(Fftw<Real>::plan_r2c, n, values.data(), spectrum.data(), FFTW_ESTIMATE);
  });
  for (const auto& [length, method] : methods_) {
    longest_ = round_up(length, kLine<Real>);
    if (method.to_values) continue;
    const Index doubled = length % 2 == 0 ? 0 : 2 * doubled_size(length);
    work_size_ = std::max(work_size_, doubled + RealDft<Real>::work_size(method.own));
    bytes_ += RealDft<Real>::bytes(method.own);
  }
}

template <class Real>
bool RingFfts<Real>::Method::suits(std::span<const Real> values) const {
  // An FFTW plan runs on other arrays only if they are aligned like its own.
  return !values.empty() &&
         (!to_values || Fftw<Real>::alignment_of(const_cast<Real*>(values.data())) == 0);
}

template <class Real>
void RingFfts<Real>::synthesize(Complex* spectrum, Index highest, const RingValues<Real>& values,
                                Real* scratch, Prefetcher upcoming) const {
  const Index length = values.points.size();
  const Method& method = methods_.at(length);
  const std::span<Real> place = in_one_piece(values.array, values.field, values.points);
  Real* const result = method.suits(place) ? place.data() : scratch;
  std::fill_n(reinterpret_cast<Real*>(spectrum + highest + 1),
              2 * std::max<Index>(length / 2 - highest, 0), Real{0});
  alias(spectrum, length, highest);
  if (method.to_values) {
    Fftw<Real>::c2r(method.to_values.get(), for_fftw(spectrum), result);
  } else if (length % 2 == 1) {
    Real* const doubled = scratch + longest_;
    auto* const padded = reinterpret_cast<Complex*>(doubled + doubled_size(length));
    std::fill(std::copy_n(spectrum, length / 2 + 1, padded), padded + length + 1, Complex());
    dft_.synthesize(method.own, padded, doubled, doubled + 2 * doubled_size(length), upcoming);
    for (Index j = 0; j < length; ++j) result[j] = doubled[2 * j];
  } else {
    upcoming.add(place);
    dft_.synthesize(method.own, spectrum, result, scratch + longest_, upcoming);
  }
  if (result != scratch) return;
  copy(Cursor<Real>::at(scratch, length),
       Cursor<Real>{values.array, values.field, values.points.begin}, length);
}

template <class Real>
void RingFfts<Real>::analyze(const RingValues<const Real>& values, Index highest, Complex* spectrum,
                             Real* scratch, const Prefetcher& upcoming) const {
  const Index length = values.points.size();
  const Method& method = methods_.at(length);
  const std::span<const Real> place = in_one_piece(values.array, values.field, values.points);
  const Real* source = method.suits(place) ? place.data() : scratch;
  if (source == scratch) {
    copy(Cursor<const Real>{values.array, values.field, values.points.begin},
         Cursor<Real>::at(scratch, length), length);
  }
  if (method.to_spectrum) {
    // An out-of-place r2c plan leaves its input as it is.
    Fftw<Real>::r2c(method.to_spectrum.get(), const_cast<Real*>(source), for_fftw(spectrum));
  } else if (length % 2 == 1) {
    Real* const doubled = scratch + longest_;
    auto* const padded = reinterpret_cast<Complex*>(doubled + doubled_size(length));
    for (Index j = 0; j < 2 * length; ++j) doubled[j] = j % 2 == 0 ? source[j / 2] : 0;
    const Index orders = std::min(highest, length / 2) + 1;
    dft_.analyze(method.own, doubled, orders, padded, doubled + 2 * doubled_size(length), upcoming);
    std::copy_n(padded, orders, spectrum);
  } else {
    dft_.analyze(method.own, source, std::min(highest, length / 2) + 1, spectrum,
                 scratch + longest_, upcoming);
  }
  for (Index order = length / 2 + 1; order <= highest; ++order) {
    const Index k = order % length;
    spectrum[order] = 2 * k <= length ? spectrum[k] : conj(spectrum[length - k]);
  }
}

template class RingFfts<double>;
template class RingFfts<float>;

}  // namespace sagitta
