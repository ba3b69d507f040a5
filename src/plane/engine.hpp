#pragma once

#include <memory>

#include "eigen/tuning.hpp"
#include "mpi/communicator.hpp"
#include "sagitta/domain.hpp"
#include "support/map.hpp"
#include "support/range.hpp"
#include "support/stage_clock.hpp"

namespace sagitta::domains {

/// What a plan is asked for.
struct Problem {
  /// Throws if the arguments make no plan.
  Problem(Domain where, Index degree, std::optional<DomainGrid> points, const Options& wishes);
  /// Such as "T500 on the disk, gauss:251x1001".
  std::string title() const;

  Domain domain;
  Index truncation;
  DomainGrid grid;
  Options options;
  Tuning tuning = {};
};

enum class Space { spectral, values, series };

/// One call between the coefficients and another space, with arrays that have been checked. Going
/// down from the coefficients is synthesis, or the adjoint of analysis. Going up is the transpose.
struct Call {
  bool down;
  Map map;
  Space far;
  DomainPlan::In in;
  DomainPlan::Out out;

  Index fields() const { return in.real.fields(); }
  /// Whether the values are divided by the roots of their weights, or else multiplied.
  bool divides() const { return map == Map::synthesis; }
};

/// A domain's transforms. Each reaches its grid by an orthogonal matrix, which gives the values
/// times the roots of their quadrature weights.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Collective. It writes nothing if it fails.
  virtual void run(const Call& call, StageTotals& seconds) = 0;
  /// This rank's.
  virtual Range part(Space space) const = 0;
  /// Before the affine map.
  virtual DomainPlan::Nodes nodes() const = 0;
  virtual DomainGrid series_shape() const { return {}; }
  virtual Index bytes() const = 0;
};

/// Collective. It makes the problem's automatic choices. Both arguments must outlive the result.
std::unique_ptr<Engine> make_engine(Problem& problem, const Communicator& comm);

// The disk, the triangle and the rectangle.
std::unique_ptr<Engine> make_tiered_engine(Problem& problem, const Communicator& comm);
std::string describe_tiers(const Problem& problem, int ranks);

/// A transform that one rank holds whole.
class Compact {
 public:
  virtual ~Compact() = default;
  virtual void run(const Call& call) const = 0;
  virtual DomainPlan::Nodes nodes() const = 0;
  virtual Index bytes() const = 0;
};

/// The wedge and the square's boundary.
std::unique_ptr<Compact> make_curve(const Problem& problem);
std::unique_ptr<Compact> make_deltoid(const Problem& problem);

inline bool is_tiered(const Domain& domain) { return domain.shape() <= Domain::Shape::rectangle; }

}  // namespace sagitta::domains
