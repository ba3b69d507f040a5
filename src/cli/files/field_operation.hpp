#pragma once

#include <memory>

#include "cli/files/conversion.hpp"
#include "cli/files/field_buffer.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {

/// Carries out a Conversion, and holds the plans for it. Making it, `apply`, `power_spectra` and
/// `positions` are collective.
class FieldOperation {
 public:
  virtual ~FieldOperation() = default;

  /// Which doubles of a whole input field, and of a whole result, this rank holds.
  virtual Range from_part() const = 0;
  virtual Range to_part() const = 0;
  /// From this rank's `from_part` of some tasks' inputs to its `to_part` of their results. Both
  /// have the first of all tasks, then the second of all, and so on. Iteration makes `worst` no
  /// better.
  virtual FieldBuffer apply(FieldBuffer from, Fit& worst) const = 0;

  /// On the sphere: each degree's part of the mean square, of the coefficients that `apply` gave.
  virtual Fields<double> power_spectra(const FieldBuffer& /*to*/) const { return {0, 0}; }
  /// In the plane and on rank 0: x of all points, and then y.
  virtual std::vector<double> positions() const { return {}; }
};

/// Operations share the plans that are still alive.
using KnownPlans = std::vector<std::weak_ptr<const SpherePlan>>;

// `conversion` and `world` must outlive the result.
std::unique_ptr<FieldOperation> make_operation(const Conversion& conversion,
                                               const Arguments& arguments,
                                               const Communicator& world, KnownPlans& plans);
std::unique_ptr<FieldOperation> make_sphere_operation(const Conversion& conversion,
                                                      const Arguments& arguments,
                                                      const Communicator& world, KnownPlans& plans);

}  // namespace sagitta::cli
