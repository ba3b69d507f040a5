#include "transform/fourier/fourier_stage.hpp"

#include "kernels/panel.hpp"
#include "grid/latitudes.hpp"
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
RingStage<Real>::RingStage(const PlanChoices& blueprint, Range rings)
    : grid_(&blueprint.grid),
      orders_(&blueprint.ring_orders),
      rings_(rings),
      holders_(blueprint.order_sets()),
      live_(rings.size() * holders_),
      ffts_(ring_lengths(*grid_, rings_), blueprint.options.threads) {
  for (int holder = 0; holder < holders_; ++holder) {
    const HeldOrders held(blueprint.order_lists()[holder], blueprint.truncation);
    for (Index i = 0; i < rings.size(); ++i)
      live_[i * holders_ + holder] = held.up_to(blueprint.distribution.highest_on(rings.begin + i));
    for (const Index parity : {0, 1}) {
      const Range slots = held.of_parity(parity);
      if (slots.empty()) continue;
      Run& run = runs_.emplace_back(Run{holder, parity, {}});
      for (const Index slot : indices(slots)) run.orders.push_back(held[slot].order);
    }
  }
  std::ranges::sort(runs_, {}, [](const Run& run) { return -ssize(run.orders); });

  const Hemisphere north = northern_hemisphere(*grid_);
  Index longest = 0;
  for (const Index ring : indices(rings_)) {
    const Index length = grid_->ring_points(ring);
    const Index mirror = std::min(ring, grid_->rings() - 1 - ring);
    const double from_axis = blueprint.options.radius * sin(north.colatitudes[mirror]).hi;
    weights_.push_back(north.weights[mirror] / length);
    east_factors_.push_back(from_axis > 0 ? 1 / from_axis : 0);
    longest =
        std::max({longest, length / 2 + 1, orders_->of(Map::synthesis, Family::winds)[ring] + 1});
  }
  spectrum_stride_ = PanelStorage<Real>::stride(2 * longest) / 2;
}

template <class Real>
Index RingStage<Real>::scratch_size() const {
  return kSpectra<Real> * spectrum_stride_ + ceil_div(ffts_.scratch_size(), 2);
}

template <class Real>
Range RingStage<Real>::points(Index ring) const {
  const Index first = grid_->ring_offset(rings_.begin);
  return {grid_->ring_offset(ring) - first, grid_->ring_offset(ring + 1) - first};
}

template <class Real>
auto RingStage<Real>::group_at(const Pass& pass, Index ring, Index field) const -> Group {
  if (field == pass.fields() && ring + 1 < rings_.end) return group_at(pass, ring + 1, 0);
  return {ring,
          {field, std::min(field + kTogether<Real>, pass.fields())},
          orders_->of(pass.map, pass.family)[ring]};
}

template <class Real>
auto RingStage<Real>::cells(const Pass& pass, const Group& group, const Run& run) const
    -> Complex* {
  const LiveSlots live = live_[(group.ring - rings_.begin) * holders_ + run.holder];
  return reinterpret_cast<Complex*>(pass.table.by_ring(group.ring, run.holder)) +
         live.size() * pass.cargo.before(pass.family) + live.before(run.parity) * pass.fields() +
         group.fields.begin;
}

template <class Real>
template <class Move>
void RingStage<Real>::for_each_cell(const Pass& pass, const Group& group, Complex* spectra,
                                    const Move& move) const {
  const auto with_count = [&, stride = spectrum_stride_, fields = pass.fields(),
                           highest = group.highest](auto count) {
    for (const Run& run : runs_) {
      Complex* cell = cells(pass, group, run);
      for (const int order : run.orders) {
        if (order > highest) break;
        for (Index f = 0; f < count; ++f) move(cell + f, spectra + f * stride + order);
        cell += fields;
      }
    }
  };
  // The common counts are unrolled.
  if (group.fields.size() == 1) return with_count(std::integral_constant<Index, 1>());
  if (group.fields.size() < kTogether<Real>) return with_count(group.fields.size());
  with_count(std::integral_constant<Index, kTogether<Real>>());
}

template <class Real>
Prefetcher RingStage<Real>::upcoming(const Pass& pass, const Group& group, Index part,
                                     Index parts) const {
  Prefetcher streams;
  const Index order_bytes = pass.fields() * Index{sizeof(Complex)};
  const Index stride = std::max<Index>(order_bytes, 64);
  if (group.fields.empty() || grid_->ring_points(group.ring) < kShortRing) return streams;
  for (Index r = 0; r < std::min<Index>(ssize(runs_), 2); ++r) {
    const Run& run = runs_[r];
    const Index orders = std::ranges::upper_bound(run.orders, group.highest) - run.orders.begin();
    const Range lines = part_of({0, ceil_div(orders * order_bytes, stride)}, part, parts);
    const auto* first = reinterpret_cast<const std::byte*>(cells(pass, group, run));
    streams.add(first + lines.begin * stride, lines.size(), stride);
  }
  return streams;
}

template <class Real>
template <class Part>
auto RingStage<Real>::arrays(const Pass& pass, Index ring, Index field,
                             const ValuesSet<Part>& values) const -> Arrays<Part> {
  const Real factor = east_factors_[ring - rings_.begin];
  const ValuesView<Part> none;
  if (pass.family == Family::winds) {
    return field % 2 == 0 ? Arrays<Part>{values.u, values.u_east, field / 2, factor}
                          : Arrays<Part>{values.v, values.v_east, field / 2, factor};
  }
  if (pass.family == Family::scalars) {
    return {values.scalars, factor != 0 ? values.scalars_east : none, field, factor};
  }
  // On a pole, f / cos(lat) has the limit -+ df/dlat in order 1.
  return {values.scalars_north, factor == 0 ? values.scalars_east : none, field,
          ring == 0 ? Real{-1} : Real{1}};
}

template <class Real>
void RingStage<Real>::to_values(const Pass& pass, Index ring, const ValuesSet<Real>& values,
                                Complex* scratch) const {
  Complex* const derivative = scratch + kTogether<Real> * spectrum_stride_;
  Real* const work = reinterpret_cast<Real*>(derivative + spectrum_stride_);
  const Real weight = pass.map == Map::analysis ? weights_[ring - rings_.begin] : 1;
  for (Index first = 0; first < pass.fields(); first += kTogether<Real>) {
    const Group group = group_at(pass, ring, first);
    const Group next = group_at(pass, ring, group.fields.end);
    for_each_cell(pass, group, scratch,
                  [weight](const Complex* cell, Complex* entry) { *entry = weight * *cell; });
    for (Index f = 0; f < group.fields.size(); ++f) {
      Complex* const spectrum = scratch + f * spectrum_stride_;
      const auto [plain, east, field, factor] = arrays(pass, ring, first + f, values);
      if (east.fields() > 0) {
        for (int m = 0; m <= group.highest; ++m) {
          derivative[m] = m * factor * Complex(-spectrum[m].imag(), spectrum[m].real());
        }
        ffts_.synthesize(derivative, group.highest, {east, field, points(ring)}, work, {});
      }
      if (plain.fields() > 0) {
        ffts_.synthesize(spectrum, group.highest, {plain, field, points(ring)}, work,
                         upcoming(pass, next, f, group.fields.size()));
      }
    }
  }
}

template <class Real>
void RingStage<Real>::to_orders(const Pass& pass, Index ring, const ValuesSet<const Real>& values,
                                Complex* scratch) const {
  Complex* const derivative = scratch + kTogether<Real> * spectrum_stride_;
  Real* const work = reinterpret_cast<Real*>(derivative + spectrum_stride_);
  const Real weight = pass.map == Map::analysis ? weights_[ring - rings_.begin] : 1;
  const auto values_after = [&](Index field) -> std::span<const Real> {
    const Index next = ring + (field + 1) / pass.fields();
    if (next == rings_.end) return {};
    const auto after = arrays(pass, next, (field + 1) % pass.fields(), values);
    return after.plain.fields() > 0 ? in_one_piece(after.plain, after.field, points(next))
                                    : std::span<const Real>();
  };
  for (Index first = 0; first < pass.fields(); first += kTogether<Real>) {
    const Group group = group_at(pass, ring, first);
    for (Index f = 0; f < group.fields.size(); ++f) {
      Complex* const spectrum = scratch + f * spectrum_stride_;
      const auto [plain, east, field, factor] = arrays(pass, ring, first + f, values);
      if (plain.fields() > 0) {
        Prefetcher streams = upcoming(pass, group, f, group.fields.size());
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
    for_each_cell(pass, group, scratch,
                  [weight](Complex* cell, const Complex* entry) { *cell = weight * *entry; });
  }
}

template class RingStage<double>;
template class RingStage<float>;

}  // namespace sagitta
