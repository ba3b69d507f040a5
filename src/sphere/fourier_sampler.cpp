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
/// Columns in a cache line of doubles, as complex pairs.
constexpr Index kLines = 4;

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

std::complex<double> phase(DoubleDouble angle, DoubleDouble size = 1) {
  return {(size * cos(angle)).hi, (size * sin(angle)).hi};
}

/// Without the checks for infinities that std::complex makes.
std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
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
    : samples_(fast_length(degree + 1)) {
  prepare_fftw();
  const Buffer<Complex> example(scratch_size());
  auto* in = reinterpret_cast<fftw_complex*>(example.data());
  auto* out = in + line_stride();
  const auto length = static_cast<int>(samples_);
  to_samples_.reset(fftw_plan_dft_1d(length, in, out, FFTW_BACKWARD, FFTW_ESTIMATE));
  to_modes_.reset(fftw_plan_dft_1d(length, in, out, FFTW_FORWARD, FFTW_ESTIMATE));

  std::vector<Stencil> stencils(colatitudes.size());
  parallel_for(ssize(stencils), threads,
               [&](Index r, int) { stencils[r] = stencil_at(colatitudes[r], samples_); });
  const DoubleDouble h = kPi / (2 * samples_);
  parallel_for(kChains, threads, [&](Index c, int) {
    const LegendreChain chain = legendre_chain(c);
    const Index odd = chain.first % 2;
    Tables& tables = tables_[c];
    for (Index frequency = chain.first; frequency <= degree; frequency += 2) {
      // exp(+-i frequency t(2n)) = exp(2 pi i j n / samples) exp(i j h) exp(i odd t(2n)).
      const Index up = (frequency - odd) / 2;
      const Index down = -(frequency + odd) / 2;
      const DoubleDouble size = 1 / (kWidth * window_spectrum(h * (frequency * kWidth / 2)));
      const DoubleDouble sine = kPi * (0.5 * chain.order);
      tables.modes.push_back({up, (down + samples_) % samples_, phase(h * up - sine, size),
                              phase(h * down + sine, size)});
    }
    for (Index n = 0; n < samples_; ++n) {
      tables.twiddles.push_back(odd == 1 ? phase(h * (2 * n + 0.5)) : 1);
    }
    tables.window = Program<Real>(window_circuit(stencils, chain, samples_));
  });
}

template <class Real>
void FourierSampler<Real>::apply(Index chain, Index rows, PanelPair<Real>& panels,
                                 Complex* scratch) const {
  const Tables& tables = tables_[chain];
  const Index stride = line_stride();
  Complex* const modes = scratch + stride;
  for (Index column = 0; column < panels.data.columns; column += 2 * kLines) {
    std::fill_n(modes, kLines * stride, 0.0);
    for (Index row = 0; row < rows; ++row) {
      const Mode& mode = tables.modes[row];
      const Real* x = panels.data[row] + column;
      for (Index l = 0; l < kLines; ++l) {
        const Complex value(x[2 * l], x[2 * l + 1]);
        modes[l * stride + mode.up] += times(value, mode.up_factor);
        modes[l * stride + mode.down] += times(value, mode.down_factor);
      }
    }
    // Each line's samples go where the line before it was.
    for (Index l = 0; l < kLines; ++l)
      execute(to_samples_, modes + l * stride, scratch + l * stride);
    for (Index n = 0; n < samples_; ++n) {
      Real* y = panels.data[n] + column;
      for (Index l = 0; l < kLines; ++l) {
        const Complex value = times(scratch[l * stride + n], tables.twiddles[n]);
        y[2 * l] = value.real();
        y[2 * l + 1] = value.imag();
      }
    }
  }
  tables.window.apply(panels);
}

template <class Real>
void FourierSampler<Real>::apply_transpose(Index chain, Index rows, PanelPair<Real>& panels,
                                           Complex* scratch) const {
  const Tables& tables = tables_[chain];
  const Index stride = line_stride();
  Complex* const samples = scratch + stride;
  tables.window.apply_transpose(panels);
  for (Index column = 0; column < panels.data.columns; column += 2 * kLines) {
    for (Index n = 0; n < samples_; ++n) {
      const Real* y = panels.data[n] + column;
      for (Index l = 0; l < kLines; ++l) {
        samples[l * stride + n] = times({y[2 * l], y[2 * l + 1]}, conj(tables.twiddles[n]));
      }
    }
    for (Index l = 0; l < kLines; ++l)
      execute(to_modes_, samples + l * stride, scratch + l * stride);
    for (Index row = 0; row < rows; ++row) {
      const Mode& mode = tables.modes[row];
      Real* x = panels.data[row] + column;
      for (Index l = 0; l < kLines; ++l) {
        const Complex value = times(scratch[l * stride + mode.up], conj(mode.up_factor)) +
                              times(scratch[l * stride + mode.down], conj(mode.down_factor));
        x[2 * l] = value.real();
        x[2 * l + 1] = value.imag();
      }
    }
  }
}

template <class Real>
Index FourierSampler<Real>::line_stride() const {
  return PanelStorage<double>::stride(2 * samples_) / 2;
}

template <class Real>
Index FourierSampler<Real>::scratch_size() const {
  return (kLines + 1) * line_stride();
}

template <class Real>
Footprint FourierSampler<Real>::footprint() const {
  Footprint total;
  for (const Tables& tables : tables_) {
    total += tables.window.footprint();
    total.bytes += tables.modes.size() * sizeof(Mode) + tables.twiddles.size() * sizeof(Complex);
  }
  return total;
}

template class FourierSampler<double>;
template class FourierSampler<float>;

}  // namespace sagitta
