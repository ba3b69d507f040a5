#include "mpi/require_memory.hpp"
#include "plane/serial_transform.hpp"
#include "support/stage_clock.hpp"
#include "support/thread_count.hpp"

namespace sagitta::plane {
namespace {

/// The curves have O(T) coefficients and the deltoid is one FFT, so rank 0 does it all.
class FirstRankTransform final : public PlaneTransform {
 public:
  FirstRankTransform(const Problem& problem, std::shared_ptr<const Communicator> comm)
      : problem_(problem), comm_(std::move(comm)), options_(problem.options) {
    comm_->require_same(
        std::array{static_cast<Index>(options_.route), options_.block, options_.memory_budget,
                   static_cast<Index>(options_.anchor_form)},
        "the options");
    options_.route = Route::givens;
    options_.block = problem.truncation + 1;
    options_.field_sets = 1;
    options_.threads = threads_for(options_.threads);
    if (options_.exchange == Exchange::automatic) options_.exchange = Exchange::all_to_all;

    const bool deltoid = problem.domain.shape() == Domain::Shape::deltoid;
    const double bytes = (deltoid ? 150.0 : 1e4) * problem.grid.size();
    require_memory(*comm_, comm_->rank() == 0 ? bytes : 0, problem.title());
    if (comm_->rank() > 0) return;
    whole_ = deltoid ? make_deltoid(problem) : make_curve(problem, options_.threads);
  }

  void run(const Request& request, StageSeconds* seconds) override {
    StageClock clock;
    clock.start();
    comm_->together([&] {
      if (whole_) whole_->run(request, options_.threads);
    });
    clock.charge(Stage::across);
    clock.hand_over(seconds, 1);
  }

  Holdings holdings() const override {
    if (!whole_) return {};
    const Index points = problem_.grid.size();
    return {{}, {{0, points}}, {problem_.domain.coefficients(problem_.truncation), points, 0}};
  }

  DomainPlan::Nodes nodes() const override {
    return whole_ ? whole_->nodes() : DomainPlan::Nodes{};
  }
  const Options& options() const override { return options_; }
  Index bytes() const override { return whole_ ? whole_->bytes() : 0; }

 private:
  const Problem& problem_;
  std::shared_ptr<const Communicator> comm_;
  Options options_;
  std::unique_ptr<SerialTransform> whole_;
};

}  // namespace

std::unique_ptr<PlaneTransform> make_first_rank_transform(const Problem& problem,
                                                          std::shared_ptr<const Communicator> comm,
                                                          const Layout& layout) {
  if (layout.orders || layout.points) {
    throw Error("the " + problem.domain.name() + " takes no layout: rank 0 holds its whole fields");
  }
  return std::make_unique<FirstRankTransform>(problem, std::move(comm));
}

}  // namespace sagitta::plane
