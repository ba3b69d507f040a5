#include "cli/files/field_batch.hpp"

#include <cmath>
#include <numbers>

#include "grid/kind.hpp"

namespace sagitta::cli {
namespace {

/// Turns the values of U = u cos(latitude) into u, in place. On a pole, where both vanish, the
/// quotient's limit is -dU/dlat in the north and +dU/dlat in the south, from `spectral`.
void divide_by_cosine(const SpherePlan& plan, SpectralView<const double> spectral,
                      ValuesView<double> values) {
  const Grid& grid = plan.grid();
  const std::vector<double> latitudes = grid.latitudes();
  const bool has_poles = kind_of(grid).has_poles();
  Fields<double> north = plan.make_values(has_poles ? values.fields() : 0);
  if (has_poles) plan.synthesize({.scalars = spectral}, {.scalars_north = north});
  for (Index field = 0; field < values.fields(); ++field) {
    Index i = 0;
    for (const Index ring : plan.rings()) {
      const bool on_pole = has_poles && (ring == 0 || ring == grid.rings() - 1);
      const double cosine = std::sin((90 - std::abs(latitudes[ring])) * std::numbers::pi / 180);
      for (Index j = 0; j < grid.ring_points(ring); ++j, ++i) {
        values(field, i) = on_pole ? (ring == 0 ? -1 : 1) * plan.options().radius * north(field, i)
                                   : values(field, i) / cosine;
      }
    }
  }
}

}  // namespace

FieldBatch::FieldBatch(const std::vector<WindRole>& roles, const std::vector<Index>& wanted) {
  for (const WindRole::Kind kind : {WindRole::Kind::scalar, WindRole::Kind::cosine_weighted}) {
    for (const Index field : wanted) {
      if (roles[field].kind != kind) continue;
      fields_.push_back(field);
      ++scalars_;
      weighted_ += kind == WindRole::Kind::cosine_weighted ? 1 : 0;
    }
  }
  for (const Index field : wanted) {
    const auto [kind, partner] = roles[field];
    if (kind == WindRole::Kind::first) fields_.push_back(field);
    if (kind == WindRole::Kind::second && !std::ranges::binary_search(wanted, partner))
      fields_.push_back(partner);
  }
  pairs_ = ssize(fields_) - scalars_;
  for (Index i = 0; i < pairs_; ++i) fields_.push_back(roles[fields_[scalars_ + i]].partner);
}

void FieldBatch::synthesize(const SpherePlan& plan, SpectralView<const double> spectral,
                            ValuesView<double> values) const {
  const Index seconds = scalars_ + pairs_;
  plan.synthesize({spectral.slice(0, scalars_), spectral.slice(scalars_, pairs_),
                   spectral.slice(seconds, pairs_)},
                  {.scalars = values.slice(0, scalars_),
                   .u = values.slice(scalars_, pairs_),
                   .v = values.slice(seconds, pairs_)});
  if (weighted_ == 0) return;
  divide_by_cosine(plan, spectral.slice(scalars_ - weighted_, weighted_),
                   values.slice(scalars_ - weighted_, weighted_));
}

void FieldBatch::analyze(const SpherePlan& plan, ValuesView<const double> values,
                         SpectralView<double> spectral) const {
  const Index seconds = scalars_ + pairs_;
  plan.analyze({.scalars = values.slice(0, scalars_),
                .u = values.slice(scalars_, pairs_),
                .v = values.slice(seconds, pairs_)},
               {spectral.slice(0, scalars_), spectral.slice(scalars_, pairs_),
                spectral.slice(seconds, pairs_)});
}

}  // namespace sagitta::cli
