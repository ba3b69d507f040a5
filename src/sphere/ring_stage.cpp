#include "sphere/ring_stage.hpp"

#include <cstring>

#include "panel/panel.hpp"
#include "sphere/batch.hpp"

namespace sagitta {
namespace {

/// Fields whose cells share a cache line of the exchange, and so are gathered together.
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
template <class Visit>
void RingStage<Real>::for_each_order(Index ring, Index highest, Index fields,
                                     const Transposer& table, const Visit& visit) const {
  for (const Run& run : runs_) {
    const Index end = std::min(run.end, highest + 1);
    if (run.first >= end) continue;
    Complex* cells =
        reinterpret_cast<Complex*>(table.by_ring(ring, run.holder)) + run.slot * fields;
    for (Index order = run.first; order < end; order += 2, cells += fields) visit(order, cells);
  }
}

template <class Real>
void RingStage<Real>::synthesize(Index ring, const Transposer& table, FieldsView<Real> values,
                                 Complex* scratch) const {
  const Index length = grid_->ring_points(ring);
  const Index highest = orders_->synthesis[ring];
  const Index stride = spectrum_stride_;
  for (Index first = 0; first < values.fields(); first += kTogether<Real>) {
    const Index count = std::min(kTogether<Real>, values.fields() - first);
    for_each_order(ring, highest, values.fields(), table, [=](Index order, const Complex* cells) {
      for (Index f = 0; f < count; ++f) {
        std::memcpy(scratch + f * stride + order, cells + first + f, sizeof *cells);
      }
    });
    for (Index f = 0; f < count; ++f) {
      Complex* spectrum = scratch + f * stride;
      std::fill_n(spectrum + highest + 1, std::max<Index>(length / 2 - highest, 0), Real{0});
      alias(spectrum, length, highest);
      ffts_.synthesize(length, spectrum, &values(first + f, first_point(ring)), values.stride(),
                       reinterpret_cast<Real*>(scratch + kTogether<Real> * stride));
    }
  }
}

template <class Real>
void RingStage<Real>::analyze(Index ring, FieldsView<const Real> values, const Transposer& table,
                              Complex* scratch) const {
  const Index stride = spectrum_stride_;
  const Index highest = orders_->analysis[ring];
  for (Index first = 0; first < values.fields(); first += kTogether<Real>) {
    const Index count = std::min(kTogether<Real>, values.fields() - first);
    for (Index f = 0; f < count; ++f) {
      ffts_.analyze(grid_->ring_points(ring), &values(first + f, first_point(ring)),
                    values.stride(), highest + 1, scratch + f * stride,
                    reinterpret_cast<Real*>(scratch + kTogether<Real> * stride));
    }
    for_each_order(ring, highest, values.fields(), table, [=](Index order, Complex* cells) {
      for (Index f = 0; f < count; ++f) {
        std::memcpy(cells + first + f, scratch + f * stride + order, sizeof *cells);
      }
    });
  }
}

template class RingStage<double>;
template class RingStage<float>;

}  // namespace sagitta
