#pragma once

#include "cli/files/wind_pairs.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {

/// The fields of a file that go through one transform call together: those that are wanted, and the
/// wind partners that they need. Arrays hold them by role: the scalars, the cosine-weighted ones,
/// the first of each pair, and the second.
class FieldBatch {
 public:
  /// `roles` has an entry for each field of the file. `wanted` lists fields in ascending order.
  FieldBatch(const std::vector<WindRole>& roles, const std::vector<Index>& wanted);

  /// Their indices in the file, in the arrays' order.
  const std::vector<Index>& fields() const { return fields_; }
  /// The row of the arrays that holds the file's field with this index.
  Index place_of(Index field) const { return std::ranges::find(fields_, field) - fields_.begin(); }

  // Both are collective.
  void synthesize(const SpherePlan& plan, SpectralView<const double> spectral,
                  ValuesView<double> values) const;
  void analyze(const SpherePlan& plan, ValuesView<const double> values,
               SpectralView<double> spectral) const;

 private:
  std::vector<Index> fields_;
  Index scalars_ = 0;  // including the cosine-weighted ones
  Index weighted_ = 0;
  Index pairs_ = 0;
};

}  // namespace sagitta::cli
