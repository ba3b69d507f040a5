#pragma once

#include <memory>

#include "cli/arguments.hpp"
#include "cli/files/field_batch.hpp"
#include "cli/files/field_buffer.hpp"
#include "io/space.hpp"

namespace sagitta::cli {

/// What the command does to the fields of one input space: it takes them to coefficients up to
/// `truncation`, and those to the space `to`. Plain data, without plans.
struct Conversion {
  /// Throws if the command cannot take such fields.
  Conversion(const Arguments& arguments, io::Space source);

  /// The memory for one field: its input, its result, and any coefficients in between.
  double bytes() const;

  io::Space from;
  Index truncation;
  io::Space to;
};

/// Carries out a Conversion, and owns the plans for it. Making it, `apply`, `power_spectra` and
/// `positions` are collective.
class FieldOperation {
 public:
  virtual ~FieldOperation() = default;

  /// Which doubles of a whole input field, and of a whole result, this rank holds.
  virtual Range from_part() const = 0;
  virtual Range to_part() const = 0;
  /// From this rank's `from_part` of the batch's fields to its `to_part` of their results.
  virtual FieldBuffer apply(const FieldBatch& batch, FieldBuffer from) const = 0;

  /// On the sphere: each degree's part of the mean square, of the coefficients that `apply` gave.
  virtual Fields<double> power_spectra(const FieldBuffer& /*to*/) const { return {0, 0}; }
  /// In the plane and on rank 0: x of all points, and then y.
  virtual std::vector<double> positions() const { return {}; }
};

/// `conversion` and `world` must outlive the result.
std::unique_ptr<FieldOperation> make_operation(const Conversion& conversion,
                                               const Arguments& arguments,
                                               const Communicator& world);

}  // namespace sagitta::cli
