#pragma once

#include "cli/files/wind_pairs.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {

/// The fields of a file that one call takes in order to give some of its results. Arrays hold them
/// by role: the scalars, the cosine-weighted ones, the first of each pair, and the second.
class FieldBatch {
 public:
  /// `wanted` ascends.
  FieldBatch(const std::vector<WindRole>& roles, const std::vector<Index>& wanted);

  /// At most twice as many as are wanted.
  const std::vector<Index>& fields() const { return fields_; }
  /// Where the arrays hold a field.
  Index place_of(Index field) const { return std::ranges::find(fields_, field) - fields_.begin(); }

  // Both are collective.
  void synthesize(const SpherePlan& plan, SpectralView<const double> spectral,
                  ValuesView<double> values) const;
  void analyze(const SpherePlan& plan, ValuesView<const double> values,
               SpectralView<double> spectral) const;

 private:
  std::vector<Index> fields_;
  Index scalars_ = 0;  // with the weighted ones
  Index weighted_ = 0;
  Index pairs_ = 0;
};

}  // namespace sagitta::cli
