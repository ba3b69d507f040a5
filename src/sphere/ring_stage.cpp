#include "sphere/ring_stage.hpp"

#include <cstring>

#include "panel/panel.hpp"
#include "sphere/batch.hpp"

namespace sagitta {
namespace {

template <class Real>
constexpr Index kTogether = kLine<Real> / 2;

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

template <class Real>
RingStage<Real>::RingStage(const Blueprint& blueprint, const RingOrders& orders, int rank)
    : grid_(&blueprint.grid),
      orders_(&orders),
      rings_(blueprint.distribution.rings[rank]),
      ffts_(ring_lengths(*grid_, rings_), blueprint.options.threads) {
  for (int holder = 0; holder < ssize(blueprint.distribution.orders); ++holder) {
    const HeldOrders held(blueprint.distribution.orders[holder], blueprint.truncation);
    for (Index parity = 0; parity < 2; ++parity) {
      const Range slots = held.slots(held.range(), parity);
      if (!slots.empty())
        runs_.push_back({holder, slots.begin, held.first(parity), held.range().end});
    }
  }
  std::ranges::sort(runs_, {}, [](const Run& run) { return run.first - run.end; });
  Index longest = 0;
  for (Index ring = rings_.begin; ring < rings_.end; ++ring) {
    const Index length = grid_->ring_points(ring);
    longest = std::max({longest, length / 2 + 1, orders.synthesis[ring] + 1});
  }
  spectrum_stride_ = PanelStorage<Real>::stride(2 * longest) / 2;
}

template <class Real>
Index RingStage<Real>::scratch_size() const {
  return kTogether<Real> * spectrum_stride_ + ceil_div(ffts_.scratch_size(), 2);
}

template <class Real>
Index RingStage<Real>::first_point(Index ring) const {
  return grid_->ring_offset(ring) - grid_->ring_offset(rings_.begin);
}

template <class Real>
auto RingStage<Real>::group_at(Index ring, Index first_field, Index fields) const -> Group {
  return {ring, {first_field, std::min(first_field + kTogether<Real>, fields)}, fields};
}

template <class Real>
auto RingStage<Real>::after(const Group& group) const -> Group {
  const bool next_ring = group.fields.end == group.all_fields && group.ring + 1 < rings_.end;
  return group_at(group.ring + next_ring, next_ring ? 0 : group.fields.end, group.all_fields);
}

template <class Real>
auto RingStage<Real>::cells(const Group& group, const Run& run, const Transposer& table) const
    -> Complex* {
  return reinterpret_cast<Complex*>(table.by_ring(group.ring, run.holder)) +
         run.slot * group.all_fields + group.fields.begin;
}

template <class Real>
template <class Move>
void RingStage<Real>::for_each_cell(const Group& group, Index highest, const Transposer& table,
                                    Complex* spectra, const Move& move) const {
  const Index stride = spectrum_stride_;
  const Index fields = group.all_fields;
  const auto with_count = [&](auto count) {
    for (const Run& run : runs_) {
      const Index end = std::min(run.end, highest + 1);
      Complex* cell = cells(group, run, table);
      for (Index order = run.first; order < end; order += 2, cell += fields) {
        for (Index f = 0; f < count; ++f) move(cell + f, spectra + f * stride + order);
      }
    }
  };
  // The common counts are unrolled.
  if (group.fields.size() == 1) return with_count(std::integral_constant<Index, 1>());
  if (group.fields.size() < kTogether<Real>) return with_count(group.fields.size());
  with_count(std::integral_constant<Index, kTogether<Real>>());
}

template <class Real>
Prefetcher RingStage<Real>::upcoming(const Group& group, Index highest, const Transposer& table,
                                     Index part, Index parts, std::span<const Real> values) const {
  Prefetcher streams;
  const Index order_bytes = group.all_fields * Index{sizeof(Complex)};
  const Index stride = std::max<Index>(order_bytes, 64);
  for (Index r = 0; r < std::min<Index>(ssize(runs_), 2) && !group.fields.empty(); ++r) {
    const Run& run = runs_[r];
    const Index orders = std::max<Index>(std::min(run.end, highest + 1) - run.first + 1, 0) / 2;
    const Range lines = part_of({0, ceil_div(orders * order_bytes, stride)}, part, parts);
    const auto* first = reinterpret_cast<const std::byte*>(cells(group, run, table));
    streams.add(first + lines.begin * stride, lines.size(), stride);
  }
  streams.add(values);
  return streams;
}

template <class Real>
void RingStage<Real>::synthesize(Index ring, const Transposer& table, FieldsView<Real> values,
                                 Complex* scratch) const {
  const Index length = grid_->ring_points(ring);
  const Index highest = orders_->synthesis[ring];
  Real* const work = reinterpret_cast<Real*>(scratch + kTogether<Real> * spectrum_stride_);
  for (Index first = 0; first < values.fields(); first += kTogether<Real>) {
    const Group group = group_at(ring, first, values.fields());
    const Group next = after(group);
    for_each_cell(group, highest, table, scratch, [](const Complex* cell, Complex* entry) {
      std::memcpy(entry, cell, sizeof *cell);
    });
    for (Index f = 0; f < group.fields.size(); ++f) {
      Complex* spectrum = scratch + f * spectrum_stride_;
      Real* result = &values(first + f, first_point(ring));
      std::fill_n(reinterpret_cast<Real*>(spectrum + highest + 1),
                  2 * std::max<Index>(length / 2 - highest, 0), Real{0});
      alias(spectrum, length, highest);
      ffts_.synthesize(length, spectrum, result, values.stride(), work,
                       upcoming(next, orders_->synthesis[next.ring], table, f, group.fields.size(),
                                std::span(result, values.stride() == 1 ? length : 0)));
    }
  }
}

template <class Real>
void RingStage<Real>::analyze(Index ring, FieldsView<const Real> values, const Transposer& table,
                              Complex* scratch) const {
  const Index length = grid_->ring_points(ring);
  const Index highest = orders_->analysis[ring];
  Real* const work = reinterpret_cast<Real*>(scratch + kTogether<Real> * spectrum_stride_);
  const auto values_after = [&](Index field) -> std::span<const Real> {
    const Index next = ring + (field + 1) / values.fields();
    if (next == rings_.end || values.stride() != 1) return {};
    return std::span(&values((field + 1) % values.fields(), first_point(next)),
                     grid_->ring_points(next));
  };
  for (Index first = 0; first < values.fields(); first += kTogether<Real>) {
    const Group group = group_at(ring, first, values.fields());
    for (Index f = 0; f < group.fields.size(); ++f) {
      ffts_.analyze(
          length, &values(first + f, first_point(ring)), values.stride(), highest + 1,
          scratch + f * spectrum_stride_, work,
          upcoming(group, highest, table, f, group.fields.size(), values_after(first + f)));
    }
    for_each_cell(group, highest, table, scratch, [](Complex* cell, const Complex* entry) {
      std::memcpy(cell, entry, sizeof *cell);
    });
  }
}

template class RingStage<double>;
template class RingStage<float>;

}  // namespace sagitta
