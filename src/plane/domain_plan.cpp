#include <bit>
#include <mutex>

#include "plane/engine.hpp"
#include "support/checks.hpp"
#include "support/views.hpp"

namespace sagitta {

using domains::Space;

namespace {

void require_same(const Communicator& comm, const domains::Problem& problem) {
  std::array<Index, 5> domain{static_cast<Index>(problem.domain.shape())};
  std::ranges::transform(problem.domain.weight(), domain.begin() + 1,
                         [](double exponent) { return std::bit_cast<Index>(exponent + 0.0); });
  comm.require_same(domain, "the domain and its weight");
  comm.require_same(std::array{problem.truncation, problem.grid.rings, problem.grid.points},
                    "the truncation and the grid");
  const Options& o = problem.options;
  comm.require_same(std::array{static_cast<Index>(o.route), o.block, o.memory_budget,
                               static_cast<Index>(o.anchor_form), static_cast<Index>(o.exchange)},
                    "the options");
}

IndexRun as_part(Range range) { return {range.begin, range.size()}; }

}  // namespace

struct DomainPlan::Impl {
  Impl(const Domain& domain, Index truncation, std::shared_ptr<const Communicator> ranks,
       const Options& options, std::optional<DomainGrid> grid)
      : comm(std::move(ranks)), problem(domain, truncation, grid, options) {
    require_same(*comm, problem);
    engine = domains::make_engine(problem, *comm);
  }

  template <class Real>
  void check(Space space, CoefficientsView<Real> array, Index fields) const {
    const std::string name = std::array{"spectral", "values", "series"}[static_cast<int>(space)];
    check_shape(name, array.real, fields, engine->part(space).size());
    const bool complex = space != Space::values && problem.domain.is_complex();
    if (array.imag.has_value() == complex) return;
    throw Error("the " + name + " array on the " + problem.domain.name() + " must be " +
                (complex ? "complex" : "real"));
  }

  void check(const domains::Call& call) const {
    const Domain& domain = problem.domain;
    if (call.far == Space::series && engine->series_shape().size() == 0) {
      throw Error("the " + domain.name() + " has no Chebyshev series");
    }
    const Index most = domain.max_truncation(problem.grid);
    if (call.far == Space::values && call.map == Map::analysis && problem.truncation > most) {
      throw Error("the grid " + problem.grid.name() + " cannot give the truncation " +
                  std::to_string(problem.truncation) + ": analysis on it reaches T" +
                  std::to_string(most));
    }
    check(call.down ? Space::spectral : call.far, call.in, call.fields());
    check(call.down ? call.far : Space::spectral, call.out, call.fields());
  }

  void run(const domains::Call& call, StageSeconds* seconds) {
    if (!mpi_is_running()) throw Error("the plan has outlived MPI, which has been finalised");
    const std::scoped_lock turn(mutex);
    comm->agree([&] { check(call); },
                std::array{static_cast<Index>(call.down), static_cast<Index>(call.map),
                           static_cast<Index>(call.far), call.fields()},
                "the call and its number of fields");
    comm->together([&] {
      StageTotals totals;
      if (call.fields() > 0) engine->run(call, totals);
      if (seconds != nullptr) totals.add_to(*seconds, 1);
    });
  }

  std::shared_ptr<const Communicator> comm;
  domains::Problem problem;
  std::unique_ptr<domains::Engine> engine;
  std::mutex mutex;
};

DomainPlan::DomainPlan(const Domain& domain, Index truncation, MPI_Comm comm,
                       const Options& options, std::optional<DomainGrid> grid) {
  build_together(comm, options.message_limit, [&](const auto& ranks) {
    impl_ = std::make_unique<Impl>(domain, truncation, ranks, options, grid);
  });
}
DomainPlan::DomainPlan(DomainPlan&&) noexcept = default;
DomainPlan& DomainPlan::operator=(DomainPlan&&) noexcept = default;
DomainPlan::~DomainPlan() = default;

DomainPlan::Impl& DomainPlan::impl() const {
  if (!impl_) throw Error("the plan is empty: it has been moved from");
  return *impl_;
}

void DomainPlan::synthesize(In spectral, ValuesView<double> values, StageSeconds* seconds) const {
  impl().run({true, Map::synthesis, Space::values, spectral, values}, seconds);
}

void DomainPlan::analyze(ValuesView<const double> values, Out spectral,
                         StageSeconds* seconds) const {
  impl().run({false, Map::analysis, Space::values, values, spectral}, seconds);
}

void DomainPlan::synthesize_adjoint(ValuesView<const double> values, Out spectral,
                                    StageSeconds* seconds) const {
  impl().run({false, Map::synthesis, Space::values, values, spectral}, seconds);
}

void DomainPlan::analyze_adjoint(In spectral, ValuesView<double> values,
                                 StageSeconds* seconds) const {
  impl().run({true, Map::analysis, Space::values, spectral, values}, seconds);
}

void DomainPlan::to_series(In spectral, Out series, StageSeconds* seconds) const {
  impl().run({true, Map::synthesis, Space::series, spectral, series}, seconds);
}

void DomainPlan::from_series(In series, Out spectral, StageSeconds* seconds) const {
  impl().run({false, Map::analysis, Space::series, series, spectral}, seconds);
}

void DomainPlan::to_series_adjoint(In series, Out spectral, StageSeconds* seconds) const {
  impl().run({false, Map::synthesis, Space::series, series, spectral}, seconds);
}

void DomainPlan::from_series_adjoint(In spectral, Out series, StageSeconds* seconds) const {
  impl().run({true, Map::analysis, Space::series, spectral, series}, seconds);
}

IndexRun DomainPlan::spectral_part() const { return as_part(impl().engine->part(Space::spectral)); }
IndexRun DomainPlan::values_part() const { return as_part(impl().engine->part(Space::values)); }
IndexRun DomainPlan::series_part() const { return as_part(impl().engine->part(Space::series)); }

DomainPlan::Nodes DomainPlan::nodes() const {
  Nodes nodes = impl().engine->nodes();
  const std::vector<Domain::Vertex>& v = domain().vertices();
  for (Index i = 0; i < ssize(nodes.x); ++i) {
    const auto image = [&, x = nodes.x[i], y = nodes.y[i]](int k) {
      return v[0][k] + x * (v[1][k] - v[0][k]) + y * (v[2][k] - v[0][k]);
    };
    nodes.x[i] = image(0);
    nodes.y[i] = image(1);
  }
  return nodes;
}

const Domain& DomainPlan::domain() const { return impl().problem.domain; }
Index DomainPlan::truncation() const { return impl().problem.truncation; }
DomainGrid DomainPlan::grid() const { return impl().problem.grid; }
DomainGrid DomainPlan::series_shape() const { return impl().engine->series_shape(); }
const Options& DomainPlan::options() const { return impl().problem.options; }

Index DomainPlan::bytes() const {
  const std::scoped_lock turn(impl().mutex);
  return impl().engine->bytes();
}

std::string describe_plan(const Domain& domain, Index truncation, int ranks, const Options& options,
                          std::optional<DomainGrid> grid) {
  require_within("the number of ranks", ranks, 1, kMaxRanks);
  const domains::Problem problem(domain, truncation, grid, options);
  if (domains::is_tiered(domain)) return domains::describe_tiers(problem, ranks);
  return problem.title() + "\nThere is no tree: rank 0 holds all " +
         std::to_string(domain.coefficients(truncation)) +
         " coefficients, and its threads share the fields.\n";
}

}  // namespace sagitta
