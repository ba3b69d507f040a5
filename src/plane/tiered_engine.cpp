#include "plane/crossing.hpp"
#include "plane/descent.hpp"
#include "plane/tier_costs.hpp"
#include "mpi/node_tables.hpp"
#include "mpi/rank_group.hpp"
#include "mpi/require_memory.hpp"
#include "mpi/shared_build.hpp"

namespace sagitta::domains {
namespace {

/// All that lies between the coefficients and the values, or the series.
struct Passage {
  /// What goes down in one Map.
  struct Operators {
    Ends along;
    Pipeline across;
  };

  Footprint footprint() const {
    Footprint total;
    for (const Operators& some : operators) {
      total += some.across.footprint();
      for (const auto& [key, end] : some.along) total += end.footprint();
    }
    return total;
  }

  /// Collective. Returns the bytes that this rank has saved.
  Index share(const Communicator& comm, bool with_descent) const {
    Tables tables;
    if (with_descent) descent->list(tables);
    for (const Operators& some : operators) {
      some.across.list(tables);
      for (const auto& [key, end] : some.along) end.list(tables);
    }
    return share_on_node(comm, tables);
  }

  Distribution distribution;
  std::shared_ptr<Descent> descent;
  std::vector<Operators> operators;  ///< one for both maps, or one for each
  std::optional<Crossing> crossing;
  std::unique_ptr<Transposer> cells;
  Index most_cell_bytes = 0;
};

class TieredEngine final : public Engine {
 public:
  TieredEngine(Problem& problem, const Communicator& comm)
      : problem_(problem), comm_(comm), threads_(problem.options.threads), tuning_(problem.tuning) {
    comm.together([&] {
      tiers_.emplace(problem);
      estimate_ = compare_routes(problem, *tiers_, problem.options).front();
      grid_.distribution = distribute(estimate_, problem.grid.rings, comm.size());
      series_.distribution = distribute(estimate_, series_shape().rings, comm.size());
      grid_.operators.resize(1);
      benches_.resize(threads_);
    });
    problem.options.route = estimate_.route;
    problem.options.block = estimate_.width;
    if (estimate_.compact) tuning_ = tuning_.compacted();
    require_memory(comm, bytes_for(estimate_, *tiers_, orders()),
                   "the plan for " + problem.title());
    build_grid();
    borrowed_bytes_ = grid_.share(comm, true);
  }

  void run(const Call& call, StageTotals& seconds) override {
    if (call.far == Space::series && !has_series_) {
      comm_.together([&] { build_series(); });
      has_series_ = true;
    }
    Passage& passage = call.far == Space::series ? series_ : grid_;
    reserve(passage, call.fields());
    const auto& [along, across] =
        call.map == Map::synthesis ? passage.operators.front() : passage.operators.back();
    StageClock clock;
    const auto compute = [&, &along = along, &across = across](bool on_orders) {
      comm_.together([&] {
        if (on_orders) return passage.descent->run(call, along, *passage.cells, benches_);
        passage.crossing->run(call, across, *passage.cells, benches_);
      });
    };
    compute(call.down);
    clock.start();
    passage.cells->move(call.down ? Transposer::Side::rings : Transposer::Side::orders);
    clock.charge(Stage::exchange);
    compute(!call.down);

    seconds = clock.seconds;
    for (Bench& bench : benches_) {
      const StageTotals own = std::exchange(bench.clock.seconds, {});
      for (std::size_t i = 0; i < own.values.size(); ++i)
        seconds.values[i] += own.values[i] / threads_;
    }
  }

  Range part(Space space) const override {
    if (space == Space::spectral)
      return {tiers_->offset(orders().begin), tiers_->offset(orders().end)};
    const Range rings = (space == Space::values ? grid_ : series_).distribution.rings[comm_.rank()];
    const Index points = space == Space::values ? problem_.grid.points : tiers_->orders;
    return {rings.begin * points, rings.end * points};
  }

  DomainPlan::Nodes nodes() const override {
    DomainPlan::Nodes nodes;
    const Roots along(rules_[0].log_weights, 0);
    const Roots across(rules_[1].log_weights, 0);
    for (const Index ring : indices(grid_.distribution.rings[comm_.rank()])) {
      for (Index point = 0; point < problem_.grid.points; ++point) {
        const auto [x, y] = tiers_->position(rules_[0].points[ring], rules_[1].points[point]);
        const double root = along.plain[ring] * across.plain[point];
        nodes.x.push_back(x);
        nodes.y.push_back(y);
        nodes.weights.push_back(root * root);
      }
    }
    return nodes;
  }

  DomainGrid series_shape() const override {
    return {tiers_->chains.front().lowest.size, tiers_->orders};
  }

  Index bytes() const override {
    Index bytes =
        grid_.footprint().bytes + grid_.descent->footprint().bytes + grid_.crossing->bytes();
    bytes -= borrowed_bytes_;
    if (!has_series_) return bytes;
    if (series_.descent != grid_.descent) bytes += series_.descent->footprint().bytes;
    return bytes + series_.footprint().bytes;
  }

 private:
  Range orders() const { return grid_.distribution.orders[comm_.rank()]; }

  std::shared_ptr<Descent> make_descent(Index width, bool with_tree) const {
    return std::make_shared<Descent>(*tiers_, width, with_tree, grid_.distribution, comm_, tuning_,
                                     threads_);
  }

  /// The rules' nodes descend in x, which is the order of the disk's radii only.
  Pipeline in_grid_order(Circuit circuit) const {
    if (tiers_->across) std::ranges::reverse(circuit.outputs());
    return Pipeline(circuit, tuning_.compact);
  }

  GaussTransform gauss_transform(JacobiBasis basis, Index nodes) const {
    basis.size = nodes;
    return build_gauss_transform(basis, tuning_, RankGroup(comm_, threads_));
  }

  Pipeline evaluation(const GaussTransform& gauss, const JacobiBasis& functions) const {
    Circuit circuit = gauss.of(functions, tuning_, RankGroup(comm_, threads_));
    Pipeline compiled;
    comm_.together([&] { compiled = in_grid_order(std::move(circuit)); });
    return compiled;
  }

  void build_grid() {
    const auto [rings, points] = problem_.grid;
    const bool direct = estimate_.route == Route::direct;
    auto& [along, across] = grid_.operators.front();
    GaussTransform gauss = gauss_transform(tiers_->chains.front().lowest, rings);
    grid_.descent = make_descent(estimate_.width, !direct);
    if (direct) build_anchors(gauss.rule);
    for (Index chain = 0; chain < tiers_->period() && !direct; ++chain) {
      along[{0, chain}] = evaluation(gauss, tiers_->chains[chain].lowest);
    }
    rules_[0] = std::move(gauss.rule);
    if (tiers_->across) {
      gauss = gauss_transform(*tiers_->across, points);
      across = evaluation(gauss, *tiers_->across);
      rules_[1] = std::move(gauss.rule);
    }
    comm_.together([this] { finish_rules(); });
  }

  void finish_rules() {
    const Index points = problem_.grid.points;
    for (DoubleDouble& logarithm : rules_[0].log_weights) logarithm += tiers_->log_scale;
    if (tiers_->across) {
      for (GaussRule& rule : rules_) {
        std::ranges::reverse(rule.points);
        std::ranges::reverse(rule.log_weights);
      }
    } else {
      for (Index j = 0; j < points; ++j) rules_[1].points.push_back(2 * kPi * j / points);
      rules_[1].log_weights.assign(points, log(2 * kPi / points));
    }
    const int factors = tiers_->across ? 2 : 1;
    grid_.crossing.emplace(
        *tiers_, grid_.distribution, comm_.rank(), points,
        std::array{Roots(rules_[0].log_weights, factors), Roots(rules_[1].log_weights, factors)},
        threads_);
  }

  void build_anchors(const GaussRule& rule) {
    const Skeleton& skeleton = grid_.descent->skeleton();
    Ends& ends = grid_.operators.front().along;
    std::vector<Members> users;
    std::vector<Ends::key_type> keys;
    comm_.together([&] {
      for (Index block = 0; block < skeleton.blocks(); ++block) {
        for (const Chain& chain : tiers_->chains) {
          if (!skeleton.meets(skeleton.orders_in(block), chain)) continue;
          users.push_back(users_of(grid_.distribution, skeleton.orders_in(block)));
          keys.emplace_back(block, chain.residue);
          if (std::ranges::count(users.back(), comm_.rank()) > 0) ends[keys.back()] = Pipeline();
        }
      }
    });
    build_where_needed(comm_, users, threads_, [&](Index i, const Team& team) {
      const Index block = keys[i].first;
      std::vector<Evaluation> anchor;
      team.each([&] {
        anchor.push_back(rule.of(skeleton.anchor(block, tiers_->chains[keys[i].second])));
      });
      const bool table = estimate_.blocks[block].form == AnchorForm::table;
      std::vector<Circuit> circuits =
          (table ? build_tables : build_fast_evaluations)(anchor, tuning_, team);
      team.each([&] { ends.at(keys[i]) = in_grid_order(std::move(circuits.front())); });
    });
  }

  /// A series starts from the lowest bases, so it needs a tree even if the grid does not.
  void build_series() {
    Index width = 0;
    comm_.together([&] {
      width = compare_routes(problem_, *tiers_, {.route = Route::dyadic}).front().width;
      series_.operators.assign(2, {{}, Pipeline(tiers_->orders)});
      const auto both_ways = [&](const Polynomials& own, const Polynomials& waves) {
        return std::pair(conversion(own, waves, tuning_),
                         conversion(waves, own, tuning_).transposed());
      };
      auto& synthesis = series_.operators[0];
      auto& analysis = series_.operators[1];
      for (Index chain = 0; chain < tiers_->period(); ++chain) {
        const auto [there, back] = both_ways(tiers_->polynomials(chain), tiers_->chebyshev(chain));
        const Pipeline pad = Pipeline::resizing(there.outputs(), series_shape().rings);
        synthesis.along[{0, chain}] = there.then(pad);
        analysis.along[{0, chain}] = back.then(pad);
      }
      if (!tiers_->across) return;
      std::tie(synthesis.across, analysis.across) =
          both_ways(Polynomials::of(*tiers_->across), Polynomials::waves(0, 0, tiers_->orders));
    });
    series_.descent = estimate_.route == Route::direct ? make_descent(width, true) : grid_.descent;
    series_.crossing.emplace(*tiers_, series_.distribution, comm_.rank(), tiers_->orders,
                             std::nullopt, threads_);
    borrowed_bytes_ += series_.share(comm_, series_.descent != grid_.descent);
  }

  void reserve(Passage& passage, Index fields) {
    const Index cell_bytes = fields * tiers_->parts() * Index{sizeof(double)};
    const Exchange exchange = problem_.options.exchange;
    if (cell_bytes > passage.most_cell_bytes) {
      passage.cells.reset();
      passage.most_cell_bytes = 0;
      require_memory(comm_,
                     transposer_bytes(exchange, passage.distribution, comm_.rank(), cell_bytes),
                     problem_.title() + " with " + std::to_string(fields) + " fields");
      passage.cells = make_transposer(exchange, comm_, passage.distribution, cell_bytes);
      passage.most_cell_bytes = cell_bytes;
    }
    passage.cells->resize(cell_bytes);
    comm_.together([&] {
      for (Bench& bench : benches_) bench.reserve_rows(passage.footprint().panel_rows);
      passage.descent->reserve(fields, benches_);
      passage.crossing->reserve(benches_);
    });
  }

  const Problem& problem_;
  const Communicator& comm_;
  int threads_;
  Tuning tuning_;
  std::optional<Tiers> tiers_;
  Estimate estimate_;
  std::array<GaussRule, 2> rules_;  // along and across, in the grid's order
  Passage grid_;
  Passage series_;
  bool has_series_ = false;
  Index borrowed_bytes_ = 0;
  std::vector<Bench> benches_;
};

}  // namespace

std::unique_ptr<Engine> make_tiered_engine(Problem& problem, const Communicator& comm) {
  return std::make_unique<TieredEngine>(problem, comm);
}

}  // namespace sagitta::domains
