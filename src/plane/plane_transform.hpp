#pragma once

#include <memory>
#include <vector>

#include "mpi/communicator.hpp"
#include "plane/problem.hpp"
#include "sagitta/layout.hpp"
#include "support/map.hpp"
#include "support/range.hpp"

namespace sagitta::plane {

enum class Space { spectral, values, series };

/// One call between the coefficients and another space. Away from the coefficients is synthesis,
/// or the adjoint of analysis. Towards them is the transpose.
struct Request {
  bool from_spectral;
  Map map;
  Space other;
  DomainPlan::In in;
  DomainPlan::Out out;

  Index fields() const { return in.real.fields(); }
};

/// What a rank's arrays hold.
struct Holdings {
  std::vector<Index> orders;
  std::vector<Range> points;
  /// Of a field, by Space.
  std::array<Index, 3> sizes{};
};

/// A domain's transforms. Each reaches its grid by an orthogonal matrix, which gives the values
/// times the roots of their quadrature weights. Synthesis divides by those, and analysis
/// multiplies.
class PlaneTransform {
 public:
  virtual ~PlaneTransform() = default;

  /// Collective, on arrays that have been checked.
  virtual void run(const Request& request, StageSeconds* seconds) = 0;

  virtual Holdings holdings() const = 0;
  /// Of this rank's points, before the affine map.
  virtual DomainPlan::Nodes nodes() const = 0;
  virtual DomainGrid series_shape() const { return {}; }
  /// With the automatic choices made.
  virtual const Options& options() const = 0;
  virtual Index bytes() const = 0;
};

// Both are collective, and `problem` must outlive the result.

/// The disk, the triangle and the rectangle, on the engine.
std::unique_ptr<PlaneTransform> make_product_transform(const Problem& problem,
                                                       std::shared_ptr<const Communicator> comm,
                                                       const Layout& layout);
/// The curves and the deltoid, in passes.
std::unique_ptr<PlaneTransform> make_pass_transform(const Problem& problem,
                                                    std::shared_ptr<const Communicator> comm,
                                                    const Layout& layout);

}  // namespace sagitta::plane
