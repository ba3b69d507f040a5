#include "cli/measure/bench_arrays.hpp"

#include "support/range.hpp"

namespace sagitta::cli {

Layout host_layout(const Grid& grid, Index truncation, int rank, int ranks, int sectors) {
  if (ranks % sectors != 0) {
    throw Error("--sectors " + std::to_string(sectors) + " does not divide the " +
                std::to_string(ranks) + " ranks");
  }
  const Range band = part_of({0, grid.points()}, rank / sectors, ranks / sectors);
  std::vector<IndexRun> runs;
  for (Index ring = 0; ring < grid.rings(); ++ring) {
    const Range in_band = overlap(band, {grid.ring_offset(ring), grid.ring_offset(ring + 1)});
    const Range own = part_of(in_band, rank % sectors, sectors);
    if (!own.empty()) runs.push_back({own.begin, own.size()});
  }
  return {zigzag_orders(truncation, rank, ranks), runs};
}

template <class Real>
BenchArrays<Real>::BenchArrays(const BasicSpherePlan<Real>& plan, const Arguments& arguments)
    : plan_(&plan) {
  const Index fields = arguments.fields;
  const Index size = plan.spectral_size();
  const Index points = plan.values_size();
  const Index plain_arrays = arguments.options.spin > 0 ? 2 : 1;
  const Index rows = (arguments.wind ? 7 : plain_arrays) * fields;
  coefficients_.resize((arguments.wind ? 3 : plain_arrays) * fields * 2 * size);
  values_.resize(rows * (arguments.host_layout ? round_up(points, kBlockPoints) : points));

  const auto coefficients = [&](Index k) {
    Real* const first = coefficients_.data() + k * fields * 2 * size;
    return arguments.host_layout
               ? SpectralView<Real>::from_parts(first, fields, size, 1, 2 * fields, fields)
               : SpectralView<Real>::from_parts(first, fields, size, 2 * size, 2, 1);
  };
  const ValuesView<Real> whole =
      arguments.host_layout ? ValuesView<Real>(values_.data(), rows, points, kBlockPoints, 1)
                                  .in_blocks(kBlockPoints, kBlockPoints * rows)
                            : ValuesView<Real>(values_.data(), rows, points);
  const auto values = [&](Index k) { return whole.slice(k * fields, fields); };
  spectral = {coefficients(0)};
  all = plain = {values(0)};
  if (arguments.options.spin > 0) {
    spectral = {.vorticity = coefficients(0), .divergence = coefficients(1)};
    all = plain = {.u = values(0), .v = values(1)};
  }
  if (!arguments.wind) return;
  spectral = {coefficients(0), coefficients(1), coefficients(2)};
  plain = {values(2), values(0), values(1)};
  all = {plain.scalars, plain.u, plain.v, values(3), values(6), values(4), values(5)};
}

template <class Real>
template <class Visit>
void BenchArrays<Real>::for_each(const Visit& visit) const {
  Index first = 0;
  bool is_pair = false;
  for (const SpectralView<Real>& array :
       {spectral.scalars, spectral.vorticity, spectral.divergence}) {
    // A wind's vorticity and divergence have no mean, and a spin has no degrees below it.
    const Index lowest = is_pair ? std::max<Index>(plan_->options().spin, 1) : 0;
    // A few fields at a time suit both layouts.
    for (Range some; some.end < array.fields();) {
      some = {some.end, std::min(some.end + 16, array.fields())};
      for_each_coefficient(*plan_, [&](Index i, Index n, Index m) {
        for (Index field = some.begin; field < some.end; ++field) {
          visit(array, field, i, n < lowest ? 0 : random_coefficient(first + field, n, m));
        }
      });
    }
    first += array.fields();
    is_pair = true;
  }
}

template <class Real>
void BenchArrays<Real>::fill_random() {
  for_each([](const SpectralView<Real>& array, Index field, Index i, std::complex<double> z) {
    array.set(field, i, std::complex<Real>(z));
  });
}

template <class Real>
double BenchArrays<Real>::distance_from_random(const Communicator& world) const {
  RelativeError error;
  for_each([&](const SpectralView<Real>& array, Index field, Index i, std::complex<double> z) {
    error.add(array.get(field, i), z);
  });
  // Analysis does not read the derivatives, so the round trip would miss a NaN in them.
  if (!std::ranges::all_of(values_, [](Real x) { return std::isfinite(x); })) error.add(NAN, 0);
  return error.over_ranks(world);
}

template class BenchArrays<double>;
template class BenchArrays<float>;

}  // namespace sagitta::cli
