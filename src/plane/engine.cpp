#include "plane/engine.hpp"

#include <omp.h>

#include "connection/costs.hpp"
#include "mpi/require_memory.hpp"
#include "support/checks.hpp"

namespace sagitta::domains {
namespace {

/// The curves have O(T) coefficients and the deltoid is one FFT, so rank 0 does it all.
class OnFirstRank final : public Engine {
 public:
  OnFirstRank(const Problem& problem, const Communicator& comm) : problem_(problem), comm_(comm) {
    const bool deltoid = problem.domain.shape() == Domain::Shape::deltoid;
    const double bytes = (deltoid ? 150.0 : 1e4) * problem.grid.size();
    require_memory(comm, comm.rank() == 0 ? bytes : 0, problem.title());
    comm.together([&] {
      if (comm.rank() == 0) whole_ = (deltoid ? make_deltoid : make_curve)(problem);
    });
  }

  void run(const Call& call, StageTotals& seconds) override {
    StageClock clock;
    clock.start();
    comm_.together([&] {
      if (whole_) whole_->run(call);
    });
    clock.charge(Stage::across);
    seconds = clock.seconds;
  }

  Range part(Space space) const override {
    if (space == Space::series) return {};
    const Index size = space == Space::values ? problem_.grid.size()
                                              : problem_.domain.coefficients(problem_.truncation);
    return {whole_ ? 0 : size, size};
  }

  DomainPlan::Nodes nodes() const override {
    return whole_ ? whole_->nodes() : DomainPlan::Nodes{};
  }
  Index bytes() const override { return whole_ ? whole_->bytes() : 0; }

 private:
  const Problem& problem_;
  const Communicator& comm_;
  std::unique_ptr<Compact> whole_;
};

}  // namespace

Problem::Problem(Domain where, Index degree, std::optional<DomainGrid> points,
                 const Options& wishes)
    : domain(std::move(where)),
      truncation(degree),
      grid(points.value_or(domain.least_grid(degree))),
      options(wishes) {
  const Index most = domain.max_truncation(grid);
  if (!is_tiered(domain) && most < truncation) {
    throw Error("degree " + std::to_string(truncation) + " on the " + domain.name() +
                " needs at least the grid " + domain.least_grid(truncation).name());
  }
  require_within("the number of threads", options.threads, 0, kMaxThreads);
  if (options.field_sets > 1) throw Error("only the sphere has field sets");
  options.field_sets = 1;
  if (options.threads == 0) options.threads = omp_get_max_threads();
  if (options.exchange == Exchange::automatic) options.exchange = Exchange::all_to_all;
}

std::string Problem::title() const {
  return 'T' + std::to_string(truncation) + " on the " + domain.name() + ", " + grid.name();
}

std::unique_ptr<Engine> make_engine(Problem& problem, const Communicator& comm) {
  if (is_tiered(problem.domain)) return make_tiered_engine(problem, comm);
  problem.options.route = Route::givens;
  problem.options.block = problem.truncation + 1;
  return std::make_unique<OnFirstRank>(problem, comm);
}

}  // namespace sagitta::domains
