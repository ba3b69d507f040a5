#include "transform/fourier/fourier_stage.hpp"

#include "mpi/node_tables.hpp"
#include "support/threads.hpp"

namespace sagitta {

template <class Real>
FourierStage<Real>::FourierStage(const PlanChoices& choices, const Communicator& comm, Range rings,
                                 std::vector<RingFactors> factors)
    : geometry_(choices.geometry.get()),
      rings_(rings),
      factors_(std::move(factors)),
      ffts_(geometry_->ring_lengths(rings), choices.options.fft,
            tables_on_node(comm, choices.options.threads)),
      phases_(geometry_->orders),
      first_parked_(choices.distribution.windows.back().end),
      lanes_(ffts_.kernels().lanes),
      bundles_(RingBundle::cover(rings, geometry_->ring_lengths(rings), lanes_)) {
  const Index spectrum = 2 * lanes_ * (geometry_->bases.orders() + 1);
  for (int thread = 0; thread < choices.options.threads; ++thread) {
    scratch_.push_back({Buffer<Real>(spectrum),
                        Buffer<Real>(spectrum),
                        Buffer<Real>(ffts_.work_size()),
                        LineList(2 * (spectrum + ffts_.work_size()) / kLine<Real>),
                        {*geometry_, rings, lanes_}});
  }
  if (std::ranges::all_of(factors_, [](const auto& ring) { return ring.first_longitude == 0; }))
    return;
  for (const RingFactors& ring : factors_)
    ring_phases_.push_back(phases_.table(ring.first_longitude));
}

template <class Real>
void FourierStage<Real>::to_points(const RingCells<Real>& cells, const RingPoints<Real>& points) {
  for_each_group(cells,
                 [&](const Pass& pass, const Group& group, const Group& next, Scratch& scratch) {
                   group_to_points(pass, group, next, points, scratch);
                 });
}

template <class Real>
void FourierStage<Real>::from_points(const RingPoints<const Real>& points,
                                     const RingCells<Real>& cells) {
  for_each_group(cells,
                 [&](const Pass& pass, const Group& group, const Group& next, Scratch& scratch) {
                   group_from_points(pass, group, next, points, scratch);
                 });
}

template <class Real>
template <class Visit>
void FourierStage<Real>::for_each_group(const RingCells<Real>& cells, const Visit& visit) {
  const auto threads = static_cast<int>(scratch_.size());
  const RingTasks tasks(ssize(bundles_), threads);
  // Beside other threads, the first one's time in MPI is not the stage's to lose.
  const bool times_mpi = threads == 1 && cells.in_flight != nullptr;
  clock_.start();
  parallel_for(tasks.count(), threads, [&](Index task, int thread) {
    const Range run = tasks.bundles(task);
    for (const Family& family : geometry_->families) {
      const Pass pass{cells, family, cells.batch.series.of(family),
                      geometry_->ring_orders.of(cells.batch.map, family)};
      Group group;
      for (Index b = run.begin; b < run.end && pass.series > 0; ++b) {
        const Range numbers = tasks.groups(task, bundles_[b].groups(pass.series), family.number);
        for (Index number = numbers.begin; number < numbers.end; ++number) {
          const Group next =
              bundles_[b].template group<Real>(pass.series, family.series_per_field(), number);
          if (group.count > 0) visit(pass, group, next, scratch_[thread]);
          group = next;
        }
        if (times_mpi) clock_.charge(Stage::ring_fft);
        keep_moving(cells.in_flight);
        if (times_mpi) clock_.charge(Stage::exchange);
      }
      if (group.count > 0) visit(pass, group, Group(), scratch_[thread]);
    }
    finish_streaming();
  });
  clock_.charge(Stage::ring_fft);
}

template <class Real>
void FourierStage<Real>::group_to_points(const Pass& pass, const Group& group, const Group& next,
                                         const RingPoints<Real>& points, Scratch& scratch) const {
  const FftKernels<Real>& kernels = ffts_.kernels();
  const auto& ring = ffts_.ring(geometry_->circle(group.rings[0]).points);
  const Index orders = orders_of(pass, group);
  const Range window = pass.cells.batch.orders;
  if (window.begin > 0 && window.begin >= orders) return;
  const Factors weights = weights_of(pass, group, 1);
  for (const OrderRun& run : pass.cells.slots.runs()) {
    kernels.gather(cells_of(pass, group, run), weights, scratch.spectrum.data());
  }
  if (window.begin > 0) {
    return for_each_parked(pass, group, window, points, scratch.spectrum.data(),
                           [](Real number, Real& point) { point = number; });
  }
  if (window.end < orders) {
    std::fill(&scratch.spectrum[2 * lanes_ * window.end], &scratch.spectrum[2 * lanes_ * orders],
              Real{0});
    for_each_parked(pass, group, {window.end, orders}, points, scratch.spectrum.data(),
                    [](Real& number, Real point) { number = point; });
  }
  turn(group, orders, false, scratch.spectrum.data());
  scratch.upcoming.clear();
  list_cells(pass, next, scratch.upcoming);
  const auto synthesize = [&](Real* spectrum, const LanePoints<Real>& to) {
    ffts_.synthesize(ring, spectrum, orders, scratch.work.data(), scratch.upcoming);
    move(to, ring, scratch);
    scratch.upcoming.clear();
  };
  if (const auto east = points_of(pass, group, Values::east, points); !east.empty()) {
    kernels.differentiate(scratch.spectrum.data(), orders, east_factors_of(pass, group, 1), false,
                          scratch.derivative.data());
    synthesize(scratch.derivative.data(), east);
  }
  if (const auto plain = points_of(pass, group, Values::plain, points); !plain.empty()) {
    synthesize(scratch.spectrum.data(), plain);
  }
}

template <class Real>
void FourierStage<Real>::group_from_points(const Pass& pass, const Group& group, const Group& next,
                                           const RingPoints<const Real>& points,
                                           Scratch& scratch) const {
  const FftKernels<Real>& kernels = ffts_.kernels();
  const auto& ring = ffts_.ring(geometry_->circle(group.rings[0]).points);
  const Index orders = std::min(orders_of(pass, group), pass.cells.batch.orders.end);
  if (orders <= pass.cells.batch.orders.begin) return;
  const auto east = points_of(pass, group, Values::east, points);
  scratch.upcoming.clear();
  list_cells(pass, group, scratch.upcoming);
  const auto analyze = [&](const LanePoints<const Real>& from, const LanePoints<const Real>& later,
                           Real* spectrum) {
    move(from, ring, scratch);
    if (geometry_->has_plain_rings()) later.list(scratch.upcoming);
    ffts_.analyze(ring, scratch.work.data(), orders, spectrum, scratch.upcoming);
    scratch.upcoming.clear();
  };
  const auto next_plain = points.writes == Writes::streamed
                              ? points_of(pass, next, Values::plain, points)
                              : LanePoints(points, 0);
  analyze(points_of(pass, group, Values::plain, points), east.empty() ? next_plain : east,
          scratch.spectrum.data());
  if (!east.empty()) {
    analyze(east, next_plain, scratch.derivative.data());
    kernels.differentiate(scratch.derivative.data(), orders, east_factors_of(pass, group, -1), true,
                          scratch.spectrum.data());
  }
  turn(group, orders, true, scratch.spectrum.data());
  const Factors weights = weights_of(pass, group, 0.5);
  for (const OrderRun& run : pass.cells.slots.runs()) {
    kernels.scatter(scratch.spectrum.data(), weights, cells_of(pass, group, run));
  }
}

template <class Real>
template <class Number>
void FourierStage<Real>::move(const LanePoints<Number>& points, const RealDft<Real>& ring,
                              Scratch& scratch) const {
  if (geometry_->has_plain_rings()) return points.move(ffts_.kernels(), ring, scratch.work.data());
  scratch.circles.move(points, ffts_.kernels(), ring, scratch.work.data());
}

template <class Real>
Index FourierStage<Real>::orders_of(const Pass& pass, const Group& group) const {
  Index highest = -1;
  for (Index lane = 0; lane < group.count; ++lane) {
    highest = std::max(highest, pass.highest[group.rings[lane]]);
  }
  return highest + 1;
}

template <class Real>
LaneCells<Real> FourierStage<Real>::cells_of(const Pass& pass, const Group& group,
                                             const OrderRun& run) const {
  LaneCells<Real> cells;
  cells.orders = run.orders;
  cells.stride = pass.series;
  cells.are_adjacent = group.rings[0] == group.rings[lanes_ - 1] &&
                       group.series[lanes_ - 1] - group.series[0] == lanes_ - 1 &&
                       group.count == lanes_;
  std::complex<Real>* first = nullptr;
  Index count = 0;
  for (Index lane = 0; lane < lanes_; ++lane) {
    if (const Index ring = group.rings[lane]; lane == 0 || ring != group.rings[lane - 1]) {
      first = reinterpret_cast<std::complex<Real>*>(pass.cells.at(ring, run, pass.family));
      count = run.count_up_to(pass.highest[ring]);
    }
    cells.first[lane] = first + group.series[lane];
    cells.counts[lane] = count;
  }
  return cells;
}

template <class Real>
void FourierStage<Real>::list_cells(const Pass& pass, const Group& group, LineList& lines) const {
  // A field's second component shares its lines with the first.
  if (pass.cells.writes == Writes::cached || group.count == 0 ||
      &pass.family.component_of(group.series[0]) != &pass.family.components.front()) {
    return;
  }
  constexpr Index cell = sizeof(std::complex<Real>);
  for (const OrderRun& run : pass.cells.slots.runs()) {
    const LaneCells<Real> cells = cells_of(pass, group, run);
    for (Index lane = 0, end = 1; lane < group.count; lane = end++) {
      while (end < group.count && group.rings[end] == group.rings[lane]) ++end;
      if (pass.series * cell <= 64) {
        lines.add(cells.first[lane], cells.counts[lane] * pass.series * cell);
      } else {
        const Index series = group.series[end - 1] - group.series[lane] + 1;
        lines.add(cells.first[lane], series * cell, cells.counts[lane], pass.series * cell);
      }
    }
  }
}

template <class Real>
template <class Number>
LanePoints<Number> FourierStage<Real>::points_of(const Pass& pass, const Group& group,
                                                 Values values,
                                                 const RingPoints<Number>& points) const {
  LanePoints<Number> lanes(points, group.count);
  for (Index lane = 0; lane < group.count; ++lane) {
    const ArrayId id = array_of(pass, group, lane, values);
    const Index field = pass.family.field_of(group.series[lane]);
    if (points.has(id, field))
      lanes.add(lane, group.rings[lane], id, field, points_on(group.rings[lane]));
  }
  return lanes;
}

template <class Real>
ArrayId FourierStage<Real>::array_of(const Pass& pass, const Group& group, Index lane,
                                     Values values) const {
  const Component& component = pass.family.component_of(group.series[lane]);
  if (values == Values::plain) return component.plain;
  return factors(group.rings[lane]).east == 0 ? component.pole_east : component.east;
}

template <class Real>
template <class Move>
void FourierStage<Real>::for_each_parked(const Pass& pass, const Group& group, Range orders,
                                         const RingPoints<Real>& points, Real* spectrum,
                                         const Move& move) const {
  // Spare lanes are written too, so they must go on repeating the last.
  for (Index lane = 0; lane < lanes_; ++lane) {
    const Index field = pass.family.field_of(group.series[lane]);
    ArrayId id = array_of(pass, group, lane, Values::plain);
    if (!points.has(id, field)) id = array_of(pass, group, lane, Values::east);
    const Range own = overlap(orders, {0, pass.highest[group.rings[lane]] + 1});
    if (own.empty() || !points.has(id, field)) continue;
    const Index first = points_on(group.rings[lane]).begin + 2 * (own.begin - first_parked_);
    PointWalk<Real> walk(points, id, 0, field, {first, first + 2 * own.size()});
    for (Range run{0, 2 * own.begin}; run.end < 2 * own.end; walk.advance(run.size())) {
      run = {run.end, run.end + walk.size()};
      Real* const to = walk.data();
      for (Index i = 0, stride = walk.stride(); i < run.size(); ++i) {
        move(spectrum[(run.begin + i) * lanes_ + lane], to[i * stride]);
      }
    }
  }
}

template <class Real>
auto FourierStage<Real>::weights_of(const Pass& pass, const Group& group, double scale) const
    -> Factors {
  Factors weights{};
  for (Index lane = 0; lane < lanes_; ++lane) {
    weights[lane] =
        scale * factors(group.rings[lane]).weights[static_cast<int>(pass.cells.batch.map)];
  }
  return weights;
}

template <class Real>
auto FourierStage<Real>::east_factors_of(const Pass& pass, const Group& group, double sign) const
    -> Factors {
  Factors all{};
  for (Index lane = 0; lane < lanes_; ++lane) {
    const Index ring = group.rings[lane];
    const double on_pole = pass.family.component_of(group.series[lane]).pole_factor;
    const double east = factors(ring).east;
    all[lane] = sign * (east != 0 ? east : factors(ring).is_southern ? on_pole : -on_pole);
  }
  return all;
}

template <class Real>
void FourierStage<Real>::turn(const Group& group, Index orders, bool conjugate,
                              Real* spectrum) const {
  if (ring_phases_.empty()) return;
  EachLane<Real, const std::complex<Real>*> tables{};
  for (Index lane = 0; lane < lanes_; ++lane)
    tables[lane] = ring_phases_[group.rings[lane] - rings_.begin];
  ffts_.kernels().turn(tables, orders, conjugate, spectrum);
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
