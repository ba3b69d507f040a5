#include "sphere/grid_norms.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "support/threads.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// Between a double's bits and an integer that orders as the double does, with NaNs beyond the
/// infinities. It is its own inverse.
Index in_order(Index bits) { return bits < 0 ? bits ^ std::numeric_limits<Index>::max() : bits; }

/// Calls visit(value, ring) for a field's points on this rank.
template <class Real, class Visit>
void for_each_point(const LocalPart& own, ValuesView<const Real> values, Index field,
                    const Visit& visit) {
  const std::vector<Index>& offsets = own.geometry().ring_offsets;
  Index place = 0;
  for (Range left : own.points()) {
    while (!left.empty()) {
      const Index ring = std::ranges::upper_bound(offsets, left.begin) - offsets.begin() - 1;
      const Index count =
          std::min({left.size(), offsets[ring + 1] - left.begin, evenly_spaced(values, place)});
      const Real* const first = &values(field, place);
      for (Index i = 0; i < count; ++i) visit(double{first[i * values.stride()]}, ring);
      place += count;
      left.begin += count;
    }
  }
}

}  // namespace

// The mean is summed in fixed point below the field's largest magnitude, and integer sums do not
// depend on their order. The weights sum to 1, so the upper digit cannot overflow.
template <class Real>
std::vector<GridNorms> grid_norms(const LocalPart& own, const Grid& grid,
                                  ValuesView<const Real> values) {
  const Index fields = values.fields();
  std::vector<GridNorms> norms;
  std::vector<double> weights;  // of a point on each ring
  std::vector<Index> ends;      // each field's maximum, and the complement of its minimum
  std::vector<Index> digits;
  own.begin(Call::grid_norms, {fields}, [&] {
    check_shape("values", values, fields, own.values_size());
    norms.resize(fields);
    weights = grid.weights();
    for (Index ring = 0; ring < grid.rings(); ++ring) weights[ring] /= grid.ring_points(ring);
    ends.resize(2 * fields);
    digits.resize(2 * fields);
  });
  parallel_for(fields, own.threads(), [&](Index field, int) {
    Index most = std::numeric_limits<Index>::min();
    Index least = std::numeric_limits<Index>::max();
    for_each_point(own, values, field, [&](double value, Index) {
      const Index key = in_order(std::bit_cast<Index>(value));
      most = std::max(most, key);
      least = std::min(least, key);
    });
    ends[2 * field] = most;
    ends[2 * field + 1] = ~least;
  });
  own.comm().reduce(ends, MPI_MAX);

  constexpr double upper = 0x1p60;
  const double lower =
      std::ldexp(1.0, 62 - std::bit_width(static_cast<std::uint64_t>(grid.points())));
  const auto exponent_of = [](const GridNorms& one) {
    return std::ilogb(std::max({-one.minimum, one.maximum, std::numeric_limits<double>::min()}));
  };
  const auto is_finite = [](const GridNorms& one) {
    return std::isfinite(one.minimum) && std::isfinite(one.maximum);
  };
  parallel_for(fields, own.threads(), [&](Index field, int) {
    GridNorms& one = norms[field];
    one.maximum = std::bit_cast<double>(in_order(ends[2 * field]));
    one.minimum = std::bit_cast<double>(in_order(~ends[2 * field + 1]));
    if (!is_finite(one)) return;
    const double unit = std::ldexp(1.0, -exponent_of(one));
    std::array<Index, 2> sums{};
    for_each_point(own, values, field, [&](double value, Index ring) {
      const double term = value * unit * (weights[ring] * upper);
      const auto whole = static_cast<Index>(term);
      sums[0] += whole;
      sums[1] += static_cast<Index>((term - whole) * lower);
    });
    std::ranges::copy(sums, &digits[2 * field]);
  });
  own.comm().reduce(digits, MPI_SUM);

  for (Index field = 0; field < fields; ++field) {
    GridNorms& one = norms[field];
    if (std::isnan(one.minimum) || std::isnan(one.maximum)) one.minimum = one.maximum = NAN;
    one.mean = is_finite(one)
                   ? std::ldexp((digits[2 * field] + digits[2 * field + 1] / lower) / upper,
                                exponent_of(one))
                   : one.minimum + one.maximum;
  }
  return norms;
}

template std::vector<GridNorms> grid_norms(const LocalPart&, const Grid&, ValuesView<const double>);
template std::vector<GridNorms> grid_norms(const LocalPart&, const Grid&, ValuesView<const float>);

}  // namespace sagitta
