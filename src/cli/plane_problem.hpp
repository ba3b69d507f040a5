#pragma once

#include "cli/arguments.hpp"
#include "cli/problem.hpp"
#include "sagitta/domain.hpp"

namespace sagitta::cli {

/// The grid that --grid names, or else the smallest on which analysis reaches the truncation.
DomainGrid plane_grid(const Arguments& arguments);

/// Collective. Throws unless the ranks can hold the arguments' fields.
void require_room_on_plane(const Arguments& arguments, const Communicator& world);

/// Collective.
DomainPlan plane_plan(const Arguments& arguments, const Communicator& world);

/// Views rows of doubles as a domain's coefficients. Where those are complex, each takes two.
template <class Real>
CoefficientsView<Real> as_coefficients(const Domain& domain, ValuesView<Real> rows) {
  if (!domain.is_complex()) return rows;
  return SpectralView<Real>::from_parts(rows.data(), rows.fields(), rows.size() / 2,
                                        rows.field_stride(), 2, 1);
}

/// A rank's part of some fields with random coefficients. All but `exact` are collective.
class RandomPlaneFields {
 public:
  RandomPlaneFields(const DomainPlan& plan, Index fields, const Communicator& world);

  /// The random coefficient with this index in the whole field, on any rank.
  std::complex<double> exact(Index field, Index place) const;
  const Fields<double>& values() const { return values_; }

  void synthesize(StageSeconds* seconds = nullptr);
  void analyze(StageSeconds* seconds = nullptr);
  double distance_from_random() const;

 private:
  const DomainPlan& plan_;
  const Communicator& world_;
  Index parts_;
  Fields<double> spectral_;
  Fields<double> values_;
};

}  // namespace sagitta::cli
