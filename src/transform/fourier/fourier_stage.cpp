#include "transform/fourier/fourier_stage.hpp"

#include "kernels/panel.hpp"
#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

template <class Real>
constexpr Index kTogether = kLine<Real> / 2;

/// Scratch space holds a group's spectra, one more for a derivative, and then the FFT's own.
template <class Real>
constexpr Index kSpectra = kTogether<Real> + 1;

/// Shorter rings take less time than planning a prefetch would save.
constexpr Index kShortRing = 600;

}  // namespace

template <class Real>
FourierStage<Real>::FourierStage(const PlanChoices& choices, Range rings,
                                 std::vector<RingFactors> factors)
    : geometry_(choices.geometry.get()),
      rings_(rings),
      factors_(std::move(factors)),
      ffts_(geometry_->ring_lengths(rings), choices.options.threads) {
  const std::vector<Index> highest = geometry_->ring_orders.of_any();
  Index longest = 0;
  for (const Index ring : indices(rings)) {
    longest = std::max({longest, points(ring).size() / 2 + 1, highest[ring] + 1});
  }
  spectrum_stride_ = PanelStorage<Real>::stride(2 * longest) / 2;
  for (int thread = 0; thread < choices.options.threads; ++thread) {
    scratch_.emplace_back(kSpectra<Real> * spectrum_stride_ + ceil_div(ffts_.scratch_size(), 2));
  }
}

template <class Real>
void FourierStage<Real>::to_points(const RingCells<Real>& cells, const Arrays<Real>& arrays) {
  for_each_ring(cells, [&](const Pass& pass, Index ring, Complex* scratch) {
    ring_to_points(pass, ring, arrays, scratch);
  });
}

template <class Real>
void FourierStage<Real>::from_points(const Arrays<const Real>& arrays,
                                     const RingCells<Real>& cells) {
  for_each_ring(cells, [&](const Pass& pass, Index ring, Complex* scratch) {
    ring_from_points(pass, ring, arrays, scratch);
  });
}

template <class Real>
template <class Visit>
void FourierStage<Real>::for_each_ring(const RingCells<Real>& cells, const Visit& visit) {
  // A thread takes runs of rings, since each ring prefetches the next.
  const auto threads = static_cast<int>(scratch_.size());
  const Index runs = std::min<Index>(rings_.size(), 32 * threads);
  // Beside other threads, the first one's time in MPI is not the stage's to lose.
  const bool times_mpi = threads == 1 && cells.in_flight != nullptr;
  clock_.start();
  parallel_for(runs, threads, [&](Index i, int thread) {
    const Range run = part_of(rings_, i, runs);
    for (const Family& family : geometry_->families) {
      const Pass pass{cells, family, cells.batch.series.of(family),
                      geometry_->ring_orders.of(cells.batch.map, family)};
      for (Index ring = run.begin; ring < run.end && pass.series > 0; ++ring) {
        visit(pass, ring, scratch_[thread].data());
        if (times_mpi) clock_.charge(Stage::ring_fft);
        keep_moving(cells.in_flight);
        if (times_mpi) clock_.charge(Stage::exchange);
      }
    }
  });
  clock_.charge(Stage::ring_fft);
}

template <class Real>
void FourierStage<Real>::ring_to_points(const Pass& pass, Index ring, const Arrays<Real>& arrays,
                                        Complex* scratch) const {
  Complex* const derivative = scratch + kTogether<Real> * spectrum_stride_;
  Real* const work = reinterpret_cast<Real*>(derivative + spectrum_stride_);
  const Real weight = factors(ring).weights[static_cast<int>(pass.cells.batch.map)];
  for (Index first = 0; first < pass.series; first += kTogether<Real>) {
    const Group group = group_at(pass, ring, first);
    const Group next = group_at(pass, ring, group.series.end);
    for_each_cell(pass, group, scratch,
                  [weight](const Complex* cell, Complex* entry) { *entry = weight * *cell; });
    turn(group, 1, scratch);
    for (Index f = 0; f < group.series.size(); ++f) {
      Complex* const spectrum = scratch + f * spectrum_stride_;
      const auto [plain, east, field, factor] = targets(pass, ring, first + f, arrays);
      if (east.fields() > 0) {
        for (int m = 0; m <= group.highest; ++m) {
          derivative[m] = m * factor * Complex(-spectrum[m].imag(), spectrum[m].real());
        }
        ffts_.synthesize(derivative, group.highest, {east, field, points(ring)}, work, {});
      }
      if (plain.fields() > 0) {
        ffts_.synthesize(spectrum, group.highest, {plain, field, points(ring)}, work,
                         upcoming(pass, next, f, group.series.size()));
      }
    }
  }
}

template <class Real>
void FourierStage<Real>::ring_from_points(const Pass& pass, Index ring,
                                          const Arrays<const Real>& arrays,
                                          Complex* scratch) const {
  Complex* const derivative = scratch + kTogether<Real> * spectrum_stride_;
  Real* const work = reinterpret_cast<Real*>(derivative + spectrum_stride_);
  const Real weight = factors(ring).weights[static_cast<int>(pass.cells.batch.map)];
  const auto values_after = [&](Index series) -> std::span<const Real> {
    const Index next = ring + (series + 1) / pass.series;
    if (next == rings_.end) return {};
    const auto after = targets(pass, next, (series + 1) % pass.series, arrays);
    return after.plain.fields() > 0 ? in_one_piece(after.plain, after.field, points(next))
                                    : std::span<const Real>();
  };
  for (Index first = 0; first < pass.series; first += kTogether<Real>) {
    const Group group = group_at(pass, ring, first);
    for (Index f = 0; f < group.series.size(); ++f) {
      Complex* const spectrum = scratch + f * spectrum_stride_;
      const auto [plain, east, field, factor] = targets(pass, ring, first + f, arrays);
      if (plain.fields() > 0) {
        Prefetcher streams = upcoming(pass, group, f, group.series.size());
        streams.add(values_after(first + f));
        ffts_.analyze({plain, field, points(ring)}, group.highest, spectrum, work, streams);
      } else {
        std::fill_n(spectrum, group.highest + 1, Complex());
      }
      if (east.fields() > 0) {
        ffts_.analyze({east, field, points(ring)}, group.highest, derivative, work, {});
        for (int m = 0; m <= group.highest; ++m) {
          spectrum[m] += m * factor * Complex(derivative[m].imag(), -derivative[m].real());
        }
      }
    }
    turn(group, -1, scratch);
    for_each_cell(pass, group, scratch,
                  [weight](Complex* cell, const Complex* entry) { *cell = weight * *entry; });
  }
}

template <class Real>
Range FourierStage<Real>::points(Index ring) const {
  const std::vector<Index>& offsets = geometry_->ring_offsets;
  return {offsets[ring] - offsets[rings_.begin], offsets[ring + 1] - offsets[rings_.begin]};
}

template <class Real>
auto FourierStage<Real>::group_at(const Pass& pass, Index ring, Index series) const -> Group {
  if (series == pass.series && ring + 1 < rings_.end) return group_at(pass, ring + 1, 0);
  return {ring, {series, std::min(series + kTogether<Real>, pass.series)}, pass.highest[ring]};
}

template <class Real>
auto FourierStage<Real>::first_cell(const Pass& pass, const Group& group, const OrderRun& run) const
    -> Complex* {
  return reinterpret_cast<Complex*>(pass.cells.at(group.ring, run, pass.family)) +
         group.series.begin;
}

template <class Real>
template <class Move>
void FourierStage<Real>::for_each_cell(const Pass& pass, const Group& group, Complex* spectra,
                                       const Move& move) const {
  const auto with_count = [&, stride = spectrum_stride_, series = pass.series,
                           highest = group.highest](auto count) {
    for (const OrderRun& run : pass.cells.slots.runs()) {
      Complex* cell = first_cell(pass, group, run);
      for (const int order : run.orders) {
        if (order > highest) break;
        for (Index f = 0; f < count; ++f) move(cell + f, spectra + f * stride + order);
        cell += series;
      }
    }
  };
  // The common counts are unrolled.
  if (group.series.size() == 1) return with_count(std::integral_constant<Index, 1>());
  if (group.series.size() < kTogether<Real>) return with_count(group.series.size());
  with_count(std::integral_constant<Index, kTogether<Real>>());
}

template <class Real>
void FourierStage<Real>::turn(const Group& group, double sign, Complex* spectra) const {
  const double angle = sign * factors(group.ring).first_longitude;
  for (Index m = 1; angle != 0 && m <= group.highest; ++m) {
    const Complex phase(std::polar(1.0, m * angle));
    for (Index f = 0; f < group.series.size(); ++f) spectra[f * spectrum_stride_ + m] *= phase;
  }
}

template <class Real>
Prefetcher FourierStage<Real>::upcoming(const Pass& pass, const Group& group, Index part,
                                        Index parts) const {
  Prefetcher streams;
  const Index order_bytes = pass.series * Index{sizeof(Complex)};
  const Index stride = std::max<Index>(order_bytes, 64);
  if (group.series.empty() || points(group.ring).size() < kShortRing) return streams;
  const std::span<const OrderRun> runs = pass.cells.slots.runs();
  for (const OrderRun& run : runs.first(std::min<std::size_t>(runs.size(), 2))) {
    const Index orders = std::ranges::upper_bound(run.orders, group.highest) - run.orders.begin();
    const Range lines = part_of({0, ceil_div(orders * order_bytes, stride)}, part, parts);
    const auto* first = reinterpret_cast<const std::byte*>(first_cell(pass, group, run));
    streams.add(first + lines.begin * stride, lines.size(), stride);
  }
  return streams;
}

template <class Real>
template <class Part>
auto FourierStage<Real>::targets(const Pass& pass, Index ring, Index series,
                                 const Arrays<Part>& arrays) const -> Targets<Part> {
  const Component& component = pass.family.components[series % pass.family.series_per_field()];
  const bool on_pole = factors(ring).east == 0;
  const double at_pole = ring == 0 ? 0 - component.pole_factor : component.pole_factor;
  return {arrays[component.plain].real, arrays[on_pole ? component.pole_east : component.east].real,
          series / pass.family.series_per_field(),
          static_cast<Real>(on_pole ? at_pole : factors(ring).east)};
}

template <class Real>
void FourierStage<Real>::count_flops(StageTotals& flops) const {
  for (const Index length : geometry_->ring_lengths(rings_)) {
    flops[Stage::ring_fft] += 2.5 * length * std::log2(length);
  }
}

template class FourierStage<double>;
template class FourierStage<float>;

}  // namespace sagitta
