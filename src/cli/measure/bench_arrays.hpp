#pragma once

#include <vector>

#include "cli/arguments.hpp"
#include "cli/problem.hpp"

namespace sagitta::cli {

/// A host's share on `rank`: zig-zag orders, and one of `sectors` parts of each ring in a band. The
/// bands have equally many points, and so may begin and end within a ring.
Layout host_layout(const Grid& grid, Index truncation, int rank, int ranks, int sectors);

/// The arrays of a timed step: some scalars, and as many winds with all derivatives, or none; or
/// pairs of a spin alone. They
/// lie field by field, or as ecTrans has them: spec(field, coefficient) for each kind, and
/// gp(point in a block, field, block).
template <class Real>
class BenchArrays {
 public:
  static constexpr Index kBlockPoints = 32;

  BenchArrays(const BasicSpherePlan<Real>& plan, const Arguments& arguments);

  Index bytes() const { return (coefficients_.size() + values_.size()) * sizeof(Real); }

  /// Of the grid arrays.
  std::span<std::byte> memory() { return std::as_writable_bytes(std::span(values_)); }

  void fill_random();
  /// Collective. The relative error of the coefficients in the 2-norm, against what `fill_random`
  /// gives. It is NaN if any value is not finite.
  double distance_from_random(const Communicator& world) const;

  SpectralSet<Real> spectral;
  ValuesSet<Real> plain;  ///< which analysis takes
  ValuesSet<Real> all;

 private:
  /// Calls visit(array, field, index, its random coefficient).
  template <class Visit>
  void for_each(const Visit& visit) const;

  const BasicSpherePlan<Real>* plan_;
  std::vector<Real> coefficients_;
  std::vector<Real> values_;
};

}  // namespace sagitta::cli
