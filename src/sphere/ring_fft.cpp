#include "sphere/ring_fft.hpp"

#include <set>

#include "panel/panel.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

/// FFTW is slow to plan these, and slower to run them than the chirp-z transform.
bool is_awkward(Index length) { return length % 2 == 0 && length > 64 && !is_smooth(length); }

}  // namespace

std::vector<Index> ring_lengths(const Grid& grid, Range rings) {
  std::vector<Index> lengths = indices(rings);
  for (Index& ring : lengths) ring = grid.ring_points(ring);
  return lengths;
}

double ring_fft_bytes(std::span<const Index> lengths, Index real_bytes) {
  double points = 0;
  for (const Index length : std::set(lengths.begin(), lengths.end())) {
    points += is_awkward(length) ? static_cast<double>(length) : 0;
  }
  return 3.25 * points * real_bytes;
}

template <class Real>
RingFfts<Real>::RingFfts(std::span<const Index> lengths, int threads) {
  prepare_fftw();
  std::vector<Index> distinct;
  for (const Index length : lengths) {
    if (methods_.try_emplace(length).second) distinct.push_back(length);
  }
  parallel_for(ssize(distinct), threads, [&](Index i, int) {
    const Index length = distinct[i];
    Method& method = methods_.at(length);
    if (is_awkward(length) || dft_.is_direct(length)) {
      method.own = dft_.make_tables(length);
      return;
    }
    const Buffer<Real> values(length);
    const Buffer<typename Fftw<Real>::Complex> spectrum(length / 2 + 1);
    const auto n = static_cast<int>(length);
    method.to_values.reset(Fftw<Real>::plan_c2r(n, spectrum.data(), values.data(), FFTW_ESTIMATE));
    method.to_spectrum.reset(
        Fftw<Real>::plan_r2c(n, values.data(), spectrum.data(), FFTW_ESTIMATE));
  });
  for (const auto& [length, method] : methods_) {
    longest_ = round_up(length, kLine<Real>);
    if (method.to_values) continue;
    work_size_ = std::max(work_size_, RealDft<Real>::work_size(method.own));
    bytes_ += RealDft<Real>::bytes(method.own);
  }
}

template <class Real>
bool RingFfts<Real>::Method::suits(const Real* values, Index stride) const {
  // An FFTW plan runs on other arrays only if they are aligned like its own.
  return stride == 1 && (!to_values || Fftw<Real>::alignment_of(const_cast<Real*>(values)) == 0);
}

template <class Real>
void RingFfts<Real>::synthesize(Index length, Complex* spectrum, Real* values, Index stride,
                                Real* scratch, const Prefetcher& upcoming) const {
  const Method& method = methods_.at(length);
  Real* const result = method.suits(values, stride) ? values : scratch;
  if (method.to_values) {
    Fftw<Real>::c2r(method.to_values.get(), for_fftw(spectrum), result);
  } else {
    dft_.synthesize(method.own, spectrum, result, scratch + longest_, upcoming);
  }
  for (Index i = 0; i < length && result != values; ++i) values[i * stride] = result[i];
}

template <class Real>
void RingFfts<Real>::analyze(Index length, const Real* values, Index stride, Index orders,
                             Complex* spectrum, Real* scratch, const Prefetcher& upcoming) const {
  const Method& method = methods_.at(length);
  if (!method.suits(values, stride)) {
    for (Index i = 0; i < length; ++i) scratch[i] = values[i * stride];
    values = scratch;
  }
  if (method.to_spectrum) {
    // An out-of-place r2c plan leaves its input as it is.
    Fftw<Real>::r2c(method.to_spectrum.get(), const_cast<Real*>(values), for_fftw(spectrum));
  } else {
    dft_.analyze(method.own, values, orders, spectrum, scratch + longest_, upcoming);
  }
}

template class RingFfts<double>;
template class RingFfts<float>;

}  // namespace sagitta
