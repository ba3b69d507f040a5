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
Index in_order(Index bits) { return bits ^ (bits >> 63 & std::numeric_limits<Index>::max()); }

bool is_finite(const GridNorms& field) {
  return std::isfinite(field.minimum) && std::isfinite(field.maximum);
}

int largest_exponent(const GridNorms& field) {
  return std::ilogb(std::max({-field.minimum, field.maximum, std::numeric_limits<double>::min()}));
}

/// Calls visit(field, ring, the first value, the count) for each evenly spaced run of this rank's
/// points. A thread takes a share of the fields through each run, which suits arrays in blocks.
/// A nested grid's points count as if in ring order: they all have the same weight.
template <class Real, class Visit>
void for_each_run_of_points(const LocalPart& own, ValuesView<const Real> values,
                            const Visit& visit) {
  const std::vector<Index>& offsets = own.geometry().ring_offsets;
  parallel_for(own.threads(), own.threads(), [&](Index share, int) {
    const Range fields = part_of({0, values.fields()}, share, own.threads());
    Index place = 0;
    for (Range left : own.points()) {
      while (!left.empty() && !fields.empty()) {
        const Index ring = std::ranges::upper_bound(offsets, left.begin) - offsets.begin() - 1;
        const Index count =
            std::min({left.size(), offsets[ring + 1] - left.begin, evenly_spaced(values, place)});
        const Real* const first = &values(0, place);
        for (Index field = fields.begin; field < fields.end; ++field) {
          visit(field, ring, first + field * values.field_stride(), count);
        }
        place += count;
        left.begin += count;
      }
    }
  });
}

}  // namespace

// The mean is summed in two digits of fixed point below the field's largest magnitude, and integer
// sums do not depend on their order. The weights sum to 1, so the upper digit cannot overflow.
template <class Real>
std::vector<GridNorms> grid_norms(const LocalPart& own, const Grid& grid,
                                  ValuesView<const Real> values) {
  constexpr double upper = 0x1p60;
  const double lower = std::ldexp(
      1.0, 62 - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(grid.points()))));
  const Index fields = values.fields();
  std::vector<GridNorms> norms;
  std::vector<double> weights;  // of a point on each ring, in the upper digit
  std::vector<double> units;    // of each field, or 0 if it is not finite
  std::vector<Index> ends;      // each field's maximum, and the complement of its minimum
  std::vector<Index> digits;
  own.begin(Call::grid_norms, {fields}, [&] {
    check_shape("values", values, fields, own.values_size());
    norms.resize(fields);
    units.resize(fields);
    weights = grid.weights();
    for (Index ring = 0; ring < grid.rings(); ++ring)
      weights[ring] *= upper / grid.ring_points(ring);
    ends.assign(2 * fields, std::numeric_limits<Index>::min());
    digits.resize(2 * fields);
  });

  for_each_run_of_points(own, values, [&](Index field, Index, const Real* first, Index count) {
    Index most = ends[2 * field];
    Index least = ~ends[2 * field + 1];
    for (Index i = 0; i < count; ++i) {
      const Index key = in_order(std::bit_cast<Index>(double{first[i * values.stride()]}));
      most = std::max(most, key);
      least = std::min(least, key);
    }
    ends[2 * field] = most;
    ends[2 * field + 1] = ~least;
  });
  own.comm().reduce(ends, MPI_MAX);
  for (Index field = 0; field < fields; ++field) {
    GridNorms& one = norms[field];
    one.maximum = std::bit_cast<double>(in_order(ends[2 * field]));
    one.minimum = std::bit_cast<double>(in_order(~ends[2 * field + 1]));
    if (std::isnan(one.minimum) || std::isnan(one.maximum)) one.minimum = one.maximum = NAN;
    if (is_finite(one)) units[field] = std::ldexp(1.0, -largest_exponent(one));
  }

  for_each_run_of_points(own, values, [&](Index field, Index ring, const Real* first, Index count) {
    if (units[field] == 0) return;
    std::array<Index, 2> sums{};
    for (Index i = 0; i < count; ++i) {
      const double term = first[i * values.stride()] * units[field] * weights[ring];
      const auto whole = static_cast<Index>(term);
      sums[0] += whole;
      sums[1] += static_cast<Index>((term - whole) * lower);
    }
    digits[2 * field] += sums[0];
    digits[2 * field + 1] += sums[1];
  });
  own.comm().reduce(digits, MPI_SUM);
  for (Index field = 0; field < fields; ++field) {
    GridNorms& one = norms[field];
    const double sum = (digits[2 * field] + digits[2 * field + 1] / lower) / upper;
    one.mean = is_finite(one) ? std::ldexp(sum, largest_exponent(one)) : one.minimum + one.maximum;
  }
  return norms;
}

template std::vector<GridNorms> grid_norms(const LocalPart&, const Grid&, ValuesView<const double>);
template std::vector<GridNorms> grid_norms(const LocalPart&, const Grid&, ValuesView<const float>);

}  // namespace sagitta
