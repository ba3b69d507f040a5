// The fine rings are t(i) = (i + 1/2) h, with h = pi / (2 samples). An FFT of length `samples`
// gives the even ones on [0, pi), and the series' symmetries give all others.

#include "sphere/fourier_sampler.hpp"

#include <map>

#include "support/threads.hpp"

namespace sagitta {
namespace {

/// The window sinh(shape r) / r, where r^2 = 1 - u^2 and u runs from -1 to 1 over kWidth rings.
/// At twofold oversampling its aliasing error is about 1e-16.
constexpr Index kWidth = 18;
constexpr double kShape = 0.75 * kPi.hi * kWidth;

constexpr Index kRingsInStep = 12;

double window(DoubleDouble u) {
  const DoubleDouble square = 1 - u * u;
  if (square.hi <= 0) return 0;
  const DoubleDouble root = sqrt(square);
  const DoubleDouble growth = exp(root * kShape);
  return ((growth - 1 / growth) / (2 * root) * 0x1p-60).hi;
}

/// The window's Fourier transform, pi I0(sqrt(shape^2 - omega^2)).
DoubleDouble window_spectrum(DoubleDouble omega) {
  const DoubleDouble quarter = (kShape - omega) * (kShape + omega) * 0.25;
  DoubleDouble sum = 1;
  for (int k = 64; k > 0; --k) sum = 1 + sum * quarter / (k * k);
  return kPi * sum * 0x1p-60;
}

/// size exp(-i angle). The map is real, so the FFT's sign may be negative if all factors' are.
template <class Real>
std::complex<Real> phase(DoubleDouble angle, DoubleDouble size = 1) {
  return std::complex<Real>((size * cos(angle)).hi, -(size * sin(angle)).hi);
}

Index smooth_from(Index length) {
  while (!is_smooth(length)) ++length;
  return length;
}

Index floor_div(Index a, Index b) { return (a >= 0 ? a : a - b + 1) / b; }

/// Fine ring i as a sample, and the sign with which the series repeats it.
std::pair<Index, double> sample_of(Index i, LegendreChain chain, Index samples) {
  const bool mirrored = i % 2 != 0;
  const Index n = (mirrored ? -i - 1 : i) / 2;
  const Index half_turns = floor_div(n, samples);
  const bool flips = (mirrored && chain.order == 1) != (half_turns * chain.first % 2 != 0);
  return {n - half_turns * samples, flips ? -1 : 1};
}

/// A ring's weights on kWidth fine rings.
struct Stencil {
  Index first;
  std::array<double, kWidth> weights;
};

Stencil stencil_at(DoubleDouble colatitude, Index samples) {
  const DoubleDouble position = colatitude * (2 * samples) / kPi - 0.5;
  Stencil stencil{static_cast<Index>(std::floor(position.hi)) - kWidth / 2 + 1, {}};
  for (Index k = 0; k < kWidth; ++k) {
    stencil.weights[k] = window((position - (stencil.first + k)) / (kWidth / 2));
  }
  return stencil;
}

Circuit window_circuit(std::span<const Stencil> stencils, LegendreChain chain, Index samples) {
  Circuit circuit(samples);
  circuit.outputs().clear();
  for (Index top = 0; top < ssize(stencils); top += kRingsInStep) {
    const Index rings = std::min(kRingsInStep, ssize(stencils) - top);
    std::map<Index, std::array<double, kRingsInStep>> columns;
    for (Index r = 0; r < rings; ++r) {
      for (Index k = 0; k < kWidth; ++k) {
        const auto [sample, sign] = sample_of(stencils[top + r].first + k, chain, samples);
        columns[sample][r] += sign * stencils[top + r].weights[k];
      }
    }
    Circuit::Rows sources;
    for (const auto& column : columns) sources.push_back(column.first);
    const auto entry = [&](Index r, Index k) { return columns[sources[k]][r]; };
    std::ranges::copy(circuit.product(rings, sources, entry),
                      std::back_inserter(circuit.outputs()));
  }
  return circuit;
}

}  // namespace

template <class Real>
FourierSampler<Real>::FourierSampler(Index degree, std::span<const DoubleDouble> colatitudes,
                                     int threads)
    : samples_(smooth_from(degree + 1)),
      dft_(&planner_.plan(samples_)),
      input_places_(places_of(dft_->inputs())),
      output_places_(places_of(dft_->outputs())) {
  std::vector<Stencil> stencils(colatitudes.size());
  parallel_for(ssize(stencils), threads,
               [&](Index r, int) { stencils[r] = stencil_at(colatitudes[r], samples_); });
  const DoubleDouble h = kPi / (2 * samples_);
  parallel_for(kChains, threads, [&](Index c, int) {
    const LegendreChain chain = legendre_chain(c);
    const Index odd = chain.first % 2;
    ForChain& tables = tables_[c];
    for (Index frequency = chain.first; frequency <= degree; frequency += 2) {
      // exp(+-i frequency t(2n)) = exp(2 pi i j n / samples) exp(i j h) exp(i odd t(2n)).
      const Index up = (frequency - odd) / 2;
      const Index down = -(frequency + odd) / 2;
      const DoubleDouble size = 1 / (kWidth * window_spectrum(h * (frequency * kWidth / 2)));
      const DoubleDouble sine = kPi * (0.5 * chain.order);
      const Index row = ssize(tables.modes) / 2;
      tables.modes.push_back({row, up, phase<Real>(h * up - sine, size)});
      tables.modes.push_back(
          {row, (down + samples_) % samples_, phase<Real>(h * down + sine, size)});
    }
    for (Index n = 0; n < samples_; ++n) {
      tables.samples.push_back({n, n, odd == 1 ? phase<Real>(h * (2 * n + 0.5)) : 1});
    }
    tables.window = Program<Real>(window_circuit(stencils, chain, samples_));
  });
}

template <class Real>
void FourierSampler<Real>::apply(Index chain, Index rows, PanelPair<Real>& panels,
                                 Real* scratch) const {
  const auto& [modes, samples, window] = tables_[chain];
  fft_kernels<Real>().on_panel({*dft_, input_places_, output_places_,
                                std::span(modes).first(2 * rows), samples, panels.data, scratch});
  window.apply(panels);
}

template <class Real>
void FourierSampler<Real>::apply_transpose(Index chain, Index rows, PanelPair<Real>& panels,
                                           Real* scratch) const {
  const auto& [modes, samples, window] = tables_[chain];
  window.apply_transpose(panels);
  fft_kernels<Real>().on_panel({*dft_, input_places_, output_places_, samples,
                                std::span(modes).first(2 * rows), panels.data, scratch});
}

template <class Real>
Footprint FourierSampler<Real>::footprint() const {
  Footprint total;
  for (const ForChain& tables : tables_) {
    total += tables.window.footprint();
    total.bytes += (tables.modes.size() + tables.samples.size()) * sizeof(Tap<Real>);
  }
  return total;
}

template class FourierSampler<double>;
template class FourierSampler<float>;

}  // namespace sagitta
