// The fine rings are t(i) = (i + 1/2) h, with h = pi / (2 samples). An FFT of length `samples`
// gives the even ones on [0, pi), and the series' symmetries give all others.

#include "sphere/meridian/fourier_sampler.hpp"

#include <map>

#include "support/archive.hpp"

namespace sagitta {
namespace {

/// The window's aliasing error is then about 1e-16.
constexpr Index kWidth = 18;

constexpr Index kRingsInStep = 12;
/// To build a window, for each ring.
constexpr double kRingSeconds = 1e-6;

/// size exp(-i angle). The map is real, so the FFT's sign may be negative if all factors' are.
template <class Real>
std::complex<Real> phase(DoubleDouble angle, DoubleDouble size = 1) {
  return std::complex<Real>((size * cos(angle)).hi, -(size * sin(angle)).hi);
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
struct RingStencil {
  Index first;
  std::array<double, kWidth> weights;
};

RingStencil stencil_at(DoubleDouble colatitude, Index samples) {
  const SinhWindow window(kWidth);
  const DoubleDouble position = colatitude * (2 * samples) / kPi - 0.5;
  RingStencil stencil{static_cast<Index>(std::floor(position.hi)) - kWidth / 2 + 1, {}};
  for (Index k = 0; k < kWidth; ++k) {
    stencil.weights[k] = window.at(position - (stencil.first + k)).hi;
  }
  return stencil;
}

Circuit window_circuit(std::span<const RingStencil> stencils, LegendreChain chain, Index samples) {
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
                                     const Members& users, Builder& builder)
    : FourierSampler(smooth_from(degree + 1)) {
  std::vector<RingStencil> stencils;
  builder.on_node([&](const Team& team) {
    stencils = share_items(team, {0, ssize(colatitudes)},
                           [&](Index r) { return stencil_at(colatitudes[r], samples_); });
    for (Index c = 0; c < kChains; ++c)
      tables_[c] = taps_for(legendre_chain(c), degree, SinhWindow(kWidth), team);
  });
  std::vector<Operator> windows;
  for (Index c = 0; c < kChains; ++c) {
    windows.push_back(
        {users, kRingSeconds * ssize(stencils), Operator::Builders::one_thread, false,
         [&, c](const Team&) { return window_circuit(stencils, legendre_chain(c), samples_); }});
  }
  std::vector<Program<Real>> programs = builder.programs<Real>(windows);
  for (Index c = 0; c < kChains; ++c) tables_[c].window = std::move(programs[c]);
}

template <class Real>
FourierSampler<Real>::FourierSampler(Index degree, const SinhWindow& window, Index fine_rings,
                                     Builder& builder)
    : FourierSampler(fine_rings / 2) {
  builder.on_node([&](const Team& team) {
    for (Index c = 0; c < kChains; ++c) {
      ForChain taps = taps_for(legendre_chain(c), degree, window, team);
      tables_[c].modes = std::move(taps.modes);
      for (Index ring = 0; ring < samples_; ++ring) {
        const auto [n, sign] = sample_of(ring, legendre_chain(c), samples_);
        tables_[c].samples.push_back({ring, n, taps.samples[n].factor * static_cast<Real>(sign)});
      }
    }
  });
}

template <class Real>
FourierSampler<Real>::FourierSampler(Index samples)
    : samples_(samples),
      dft_(&planner_.plan(samples_)),
      input_places_(places_of(dft_->inputs())),
      output_places_(places_of(dft_->outputs())) {}

template <class Real>
auto FourierSampler<Real>::taps_for(LegendreChain chain, Index degree, const SinhWindow& window,
                                    const Team& team) const -> ForChain {
  const DoubleDouble h = kPi / (2 * samples_);
  const Index odd = chain.first % 2;
  const auto modes_in = [&](Range rows) {
    std::vector<Tap<Real>> modes;
    for (Index row = rows.begin; row < rows.end; ++row) {
      // exp(+-i frequency t(2n)) = exp(2 pi i j n / samples) exp(i j h) exp(i odd t(2n)).
      const Index frequency = chain.degree(row);
      const Index up = (frequency - odd) / 2;
      const Index down = -(frequency + odd) / 2;
      const DoubleDouble size = 0.5 / window.gain(h * frequency);
      const DoubleDouble sine = kPi * (0.5 * chain.order);
      modes.push_back({row, up, phase<Real>(h * up - sine, size)});
      modes.push_back({row, (down + samples_) % samples_, phase<Real>(h * down + sine, size)});
    }
    return modes;
  };
  const auto sample = [&](Index n) {
    return Tap<Real>{n, n, odd == 1 ? phase<Real>(h * (2 * n + 0.5)) : 1};
  };
  return {share_bands(team, {0, chain.rows_up_to(degree)}, modes_in),
          share_items(team, {0, samples_}, sample),
          {}};
}

template <class Real>
void FourierSampler<Real>::apply(Index chain, Index rows, PanelPair<Real>& panels,
                                 Real* scratch) const {
  const auto& [modes, samples, window] = tables_[chain];
  fft_kernels<Real>().on_panel({*dft_, input_places_, output_places_,
                                std::span(modes).first(2 * rows), samples, panels.data, scratch});
  if (window) window->apply(panels);
}

template <class Real>
void FourierSampler<Real>::apply_transpose(Index chain, Index rows, PanelPair<Real>& panels,
                                           Real* scratch) const {
  const auto& [modes, samples, window] = tables_[chain];
  if (window) window->apply_transpose(panels);
  fft_kernels<Real>().on_panel({*dft_, input_places_, output_places_, samples,
                                std::span(modes).first(2 * rows), panels.data, scratch});
}

template <class Real>
Footprint FourierSampler<Real>::footprint() const {
  Footprint total{.panel_rows = samples_};
  for (const ForChain& tables : tables_) {
    if (tables.window) total += tables.window->footprint();
    total.bytes += (tables.modes.size() + tables.samples.size()) * sizeof(Tap<Real>);
  }
  return total;
}

template class FourierSampler<double>;
template class FourierSampler<float>;

}  // namespace sagitta
