#include <bit>
#include <mutex>

#include "plan/report.hpp"
#include "plane/pass_choices.hpp"
#include "plane/product_geometry.hpp"
#include "support/checks.hpp"
#include "support/thread_count.hpp"
#include "support/views.hpp"

namespace sagitta {

using plane::Space;

namespace {

void require_same_problem(const Communicator& comm, const plane::Problem& problem) {
  std::array<Index, 5> domain{static_cast<Index>(problem.domain.shape())};
  std::ranges::transform(problem.domain.weight(), domain.begin() + 1,
                         [](double exponent) { return std::bit_cast<Index>(exponent + 0.0); });
  comm.require_same(domain, "the domain and its weight");
  comm.require_same(std::array{problem.truncation, problem.grid.rings, problem.grid.points},
                    "the truncation and the grid");
}

}  // namespace

struct DomainPlan::Impl {
  Impl(const Domain& domain, Index truncation, std::shared_ptr<const Communicator> ranks,
       const Options& options, std::optional<DomainGrid> grid, const Layout& layout)
      : comm(std::move(ranks)), problem(domain, truncation, grid, options) {
    require_same_problem(*comm, problem);
    const auto make =
        problem.is_product() ? plane::make_product_transform : plane::make_pass_transform;
    transform = make(problem, comm, layout);
    in_force = OptionsInForce(transform->options());
    plane::Holdings held = transform->holdings();
    orders = std::move(held.orders);
    for (const Range run : held.points) points.push_back({run.begin, run.size()});
    const std::vector<std::vector<Index>> sizes = comm->from_all(held.sizes);
    for (std::size_t space = 0; space < parts.size(); ++space) {
      for (int rank = 0; rank < comm->rank(); ++rank) parts[space].first += sizes[rank][space];
      parts[space].count = held.sizes[space];
    }
  }

  IndexRun part(Space space) const { return parts[static_cast<int>(space)]; }

  template <class Real>
  void check(Space space, CoefficientsView<Real> array, Index fields) const {
    const char* const name = std::array{"spectral", "values", "series"}[static_cast<int>(space)];
    check_shape(name, array.real, fields, part(space).count);
    if (array.imag) check_shape(name, *array.imag, fields, part(space).count);
    const bool complex = space != Space::values && problem.domain.is_complex();
    if (array.imag.has_value() == complex) return;
    throw Error(std::string("the ") + name + " array on the " + problem.domain.name() +
                " must be " + (complex ? "complex" : "real"));
  }

  void check(const plane::Request& request) const {
    if (request.other == Space::series && transform->series_shape().size() == 0) {
      throw Error("the " + problem.domain.name() + " has no Chebyshev series");
    }
    check(request.from_spectral ? Space::spectral : request.other, request.in, request.fields());
    check(request.from_spectral ? request.other : Space::spectral, request.out, request.fields());
  }

  void run(const plane::Request& request, StageSeconds* seconds) {
    comm->require_alive();
    const std::scoped_lock turn(mutex);
    comm->agree(
        [&] { check(request); },
        std::array{static_cast<Index>(request.from_spectral), static_cast<Index>(request.map),
                   static_cast<Index>(request.other), request.fields()},
        "the call and its number of fields");
    comm->together([&] {
      if (request.fields() > 0) transform->run(request, seconds);
    });
  }

  std::shared_ptr<const Communicator> comm;
  plane::Problem problem;
  std::unique_ptr<plane::PlaneTransform> transform;
  OptionsInForce in_force;
  std::vector<Index> orders;
  std::vector<IndexRun> points;
  std::array<IndexRun, 3> parts;  // by Space
  std::mutex mutex;
};

DomainPlan::DomainPlan(const Domain& domain, Index truncation, MPI_Comm comm,
                       const Options& options, std::optional<DomainGrid> grid,
                       const Layout& layout) {
  build_together(comm, options.message_limit, [&](const auto& ranks) {
    impl_ = std::make_unique<Impl>(domain, truncation, ranks, options, grid, layout);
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

IndexRun DomainPlan::spectral_part() const { return impl().part(Space::spectral); }
IndexRun DomainPlan::values_part() const { return impl().part(Space::values); }
IndexRun DomainPlan::series_part() const { return impl().part(Space::series); }
std::span<const Index> DomainPlan::orders() const { return impl().orders; }
std::span<const IndexRun> DomainPlan::points() const { return impl().points; }

DomainPlan::Nodes DomainPlan::nodes() const {
  Nodes nodes = impl().transform->nodes();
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
DomainGrid DomainPlan::series_shape() const { return impl().transform->series_shape(); }
const Options& DomainPlan::options() const { return impl().in_force.here(); }

Index DomainPlan::bytes() const {
  const std::scoped_lock turn(impl().mutex);
  return impl().transform->bytes();
}

std::string describe_plan(const Domain& domain, Index truncation, int ranks, const Options& options,
                          std::optional<DomainGrid> grid) {
  require_within("the number of ranks", ranks, 1, kMaxRanks);
  const plane::Problem problem(domain, truncation, grid, options);
  if (problem.is_product()) {
    const auto geometry = std::make_shared<plane::ProductGeometry>(
        problem, plane::ProductDomain::of(domain, truncation), Space::values);
    return report_plan(problem.title(), geometry, ranks, options, {}, sizeof(double));
  }
  return plane::PassChoices(problem, ranks).report();
}

}  // namespace sagitta
