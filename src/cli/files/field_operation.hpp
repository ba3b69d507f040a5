#pragma once

#include <memory>

#include "cli/arguments.hpp"
#include "cli/files/field_batch.hpp"
#include "cli/files/field_buffer.hpp"
#include "io/space.hpp"

namespace sagitta::cli {

/// What becomes of the fields of one space: they go through a truncation to another space.
struct Conversion {
  /// Throws if the command cannot take such fields.
  Conversion(const Arguments& arguments, io::Space source);

  /// Of one field on its way.
  double bytes() const;

  io::Space from;
  Index truncation;
  io::Space to;
};

/// The plans for a leg. Making it, `carry` and `positions` are collective.
class FieldOperation {
 public:
  virtual ~FieldOperation() = default;

  /// This rank's doubles of a field, at either end.
  virtual Range from_part() const = 0;
  virtual Range to_part() const = 0;
  virtual FieldBuffer apply(const FieldBatch& batch, FieldBuffer from) const = 0;

  /// On the sphere: each degree's part of the mean square, of the coefficients that `carry` gave.
  virtual Fields<double> power_spectra(const FieldBuffer& /*to*/) const { return {0, 0}; }
  /// In the plane and on rank 0: x of all points, and then y.
  virtual std::vector<double> positions() const { return {}; }
};

/// The leg and `world` must outlive it.
std::unique_ptr<FieldOperation> make_operation(const Conversion& conversion,
                                               const Arguments& arguments,
                                               const Communicator& world);

}  // namespace sagitta::cli
