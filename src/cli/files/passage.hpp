#pragma once

#include <memory>

#include "cli/arguments.hpp"
#include "cli/files/rows.hpp"
#include "cli/files/selection.hpp"
#include "io/space.hpp"

namespace sagitta::cli {

/// What becomes of the fields of one space: they go through a truncation to another space.
struct Leg {
  /// Throws if the command cannot take such fields.
  Leg(const Arguments& arguments, io::Space source);

  /// Of one field on its way.
  double bytes() const;

  io::Space from;
  Index truncation;
  io::Space to;
};

/// The plans for a leg. Making it, `carry` and `positions` are collective.
class Passage {
 public:
  virtual ~Passage() = default;

  /// This rank's doubles of a field, at either end.
  virtual Range from_part() const = 0;
  virtual Range to_part() const = 0;
  virtual Rows carry(const Selection& selection, Rows from) const = 0;

  /// On the sphere: each degree's part of the mean square, of the coefficients that `carry` gave.
  virtual Fields<double> power_spectra(const Rows& /*to*/) const { return {0, 0}; }
  /// In the plane and on rank 0: x of all points, and then y.
  virtual std::vector<double> positions() const { return {}; }
};

/// The leg and `world` must outlive it.
std::unique_ptr<Passage> make_passage(const Leg& leg, const Arguments& arguments,
                                      const Communicator& world);

}  // namespace sagitta::cli
