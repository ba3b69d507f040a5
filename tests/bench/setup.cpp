// Predicts a plan's set-up on a cluster, as JSON. One core runs all of the real tasks, dealt as a
// real plan deals them, and a clock counts only the longest path through them and their messages.
//
//   setup GRID TRUNCATION direct|dyadic RANKS THREADS RANKS_ON_A_NODE SERIES BYTES_A_SECOND LATENCY
//
// It takes each core to be as fast as this one alone. It leaves out the buffers of the calls.

#include <cmath>
#include <cstring>
#include <ctime>
#include <iostream>
#include <map>

#include "fft/ring_fft.hpp"
#include "sphere/meridian/meridian.hpp"
#include "sphere/sphere_factors.hpp"
#include "support/segment.hpp"
#include "transform/legendre/block_list.hpp"

namespace sagitta {
namespace {

/// To wake a rank's threads, and to wait for them.
constexpr double kForkSeconds = 5e-6;
/// The reductions on all ranks in one plan, and those that a split of a communicator is worth.
constexpr double kReductions = 150;
constexpr double kSplitReductions = 10;

double core_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// The machine, and its time. That passes as this core's does, unless it is set.
struct Cluster {
  double now() const { return core_seconds() + shift; }
  void set(double time) { shift = time - core_seconds(); }
  double seconds_of(const std::function<void()>& work) const {
    const double start = now();
    work();
    return now() - start;
  }
  double reduction(Index members) const { return 2 * latency * std::ceil(std::log2(members)); }

  int ranks;
  int threads;
  int ranks_on_node;
  double link;
  double latency;
  double shift = 0;
};

class SimulatedTeam final : public Team {
 public:
  SimulatedTeam(Cluster& cluster, Index ranks)
      : Team(cluster.threads), cluster_(&cluster), ranks_(static_cast<int>(ranks)) {}

  int ranks() const override { return ranks_; }

  void run(Index count, Grain grain, const Task<void>& task) const override {
    const Index apart = count - left_over(count, grain);
    std::vector<double> ends(threads(), cluster_->now() + (threads() > 1 ? kForkSeconds : 0));
    for (Index i = 0; i < apart; ++i)
      *std::ranges::min_element(ends) += cluster_->seconds_of([&] { task(i, Team(1)); });
    if (apart > 0) cluster_->set(std::ranges::max(ends));
    for (Index i = apart; i < count; ++i) task(i, SimulatedTeam(*cluster_, 1));
  }

  std::vector<Bytes> share(Index count, Grain grain, const Task<Bytes>& task) const override {
    const double start = cluster_->now();
    const bool splits = grain == Grain::divisible && count < ranks_;
    std::vector<Bytes> results(count);
    double longest = 0;
    for (int rank = 0, joined = 1; rank < ranks_; ++rank, ++joined) {
      const Range own = part_of({0, count}, rank, ranks_);
      if (own.empty()) continue;
      const auto one = [&](Index i, const Team& team) {
        results[own.begin + i] = task(own.begin + i, team);
      };
      longest = std::max(longest, cluster_->seconds_of([&] {
        splits ? one(0, SimulatedTeam(*cluster_, joined)) : run(own.size(), grain, one);
      }));
      joined = 0;
    }
    double bytes = 0;
    for (const Bytes& result : results) bytes += static_cast<double>(result.size());
    // The ranks of a node each receive all results, through one link.
    cluster_->set(start + longest +
                  (4 + (splits ? kSplitReductions : 0)) * cluster_->reduction(ranks_) +
                  bytes * std::min(ranks_, cluster_->ranks_on_node) / cluster_->link);
    return {results.begin(), results.end()};  // a member copies them out of the gather's buffer
  }

 private:
  Cluster* cluster_;
  int ranks_;
};

class SimulatedBuild final : public Builder {
 public:
  explicit SimulatedBuild(Cluster& cluster) : cluster_(cluster) {
    for (int rank = 0; rank < cluster.ranks; ++rank) nodes_.push_back(rank / cluster.ranks_on_node);
  }

  void on_node(const std::function<void(const Team&)>& work) override {
    work(SimulatedTeam(cluster_, std::min(cluster_.ranks, cluster_.ranks_on_node)));
  }

  double delivery_seconds = 0;
  Index largest_team = 1;

 private:
  std::vector<Table> tables(std::span<const Operator> operators, Compile compile) override {
    const std::vector<Members> builders = assign_builders(operators, nodes_, cluster_.threads);
    const double start = cluster_.now();
    std::vector<Index> sizes(operators.size());
    const auto build = [&](Index i, const Team& team) {
      Table table;  // which is freed off the clock
      compile(operators[i].circuit(team), operators[i].is_compact, team, [&](Index bytes) {
        return table = room(operators[i].users, builders[i].front(), sizes[i] = bytes);
      });
      const double end = cluster_.now();
      table = {};
      cluster_.set(end);
    };
    double longest = 0;
    for (int rank = 0; rank < cluster_.ranks; ++rank) {
      const std::vector<Index> own = built_alone(operators, builders, rank);
      longest = std::max(longest, cluster_.seconds_of([&] {
        SimulatedTeam(cluster_, 1)
            .run(ssize(own), grain_of(operators),
                 [&](Index i, const Team& team) { build(own[i], team); });
      }));
    }
    for (Index i = 0; i < ssize(operators); ++i) {
      if (builders[i].size() <= 1) continue;
      const SimulatedTeam team(cluster_, ssize(builders[i]));
      largest_team = std::max<Index>(largest_team, team.ranks());
      longest = std::max(longest, cluster_.seconds_of([&] { build(i, team); }));
    }
    const double delivery = seconds_to_deliver(operators, builders, sizes);
    delivery_seconds += delivery;
    cluster_.set(start + longest + delivery);
    return std::vector<Table>(operators.size());
  }

  /// Shared memory has small pages, which take longer to fill.
  Table room(const Members& users, int rank, Index bytes) const {
    const auto is_near = [&](int user) { return nodes_[user] == nodes_[rank]; };
    if (std::ranges::count_if(users, is_near) > 1) {
      if (const Arena::Piece piece = Arena().extend(bytes); piece.memory)
        return {piece.memory, bytes, Table::Home::own};
    }
    return Table(bytes);
  }

  /// Each round lasts as long as the busiest link, and then the rank with the most pages to fill.
  double seconds_to_deliver(std::span<const Operator> operators, std::span<const Members> builders,
                            const std::vector<Index>& sizes) const {
    const Index most = std::max<Index>(sizes.empty() ? 0 : std::ranges::max(sizes), 1);
    Table probe;
    const double filling = cluster_.seconds_of([&] {
      probe = room({0, 0}, 0, most);
      std::memset(probe.memory.get(), 1, most);
    });
    std::vector<std::vector<int>> ways;
    for (Index i = 0; i < ssize(operators); ++i)
      ways.push_back(way_to_nodes(operators[i].users, builders[i].front(), nodes_, i));
    double seconds = 0;
    for (Index holders = 1;; holders *= 2) {
      std::vector<Index> on_link(2 * nodes_.size());
      std::vector<Index> received(nodes_.size());
      for (Index i = 0; i < ssize(ways); ++i) {
        for (Index from = 0; from < holders && from + holders < ssize(ways[i]); ++from) {
          const int to = ways[i][from + holders];
          on_link[2 * nodes_[ways[i][from]]] += sizes[i];
          on_link[2 * nodes_[to] + 1] += sizes[i];
          received[to] += sizes[i];
        }
      }
      if (std::ranges::max(received) == 0) return seconds;
      seconds +=
          std::ranges::max(on_link) / cluster_.link + filling * std::ranges::max(received) / most;
    }
  }

  Cluster& cluster_;
  std::vector<Index> nodes_;
};

/// The FFT tables of one node's slowest rank. Those that several need cost each its share.
double seconds_for_rings(const PlanChoices& choices, Cluster& cluster, int node) {
  std::map<Index, int> holders;
  std::map<Index, double> filling;
  std::vector<std::pair<double, std::vector<Index>>> ranks;  // the time to outline, and the keys
  const int first = node * cluster.ranks_on_node;
  for (int rank = first; rank < std::min(first + cluster.ranks_on_node, cluster.ranks); ++rank) {
    if (rank > first && choices.rings_of(rank) == choices.rings_of(rank - 1)) {
      ranks.push_back(ranks.back());
    } else {
      const double start = cluster.now();
      const auto make = [&](std::span<const TableRecipe> recipes) {
        ranks.push_back({cluster.now() - start, {}});
        std::vector<TableRecipe> timed(recipes.begin(), recipes.end());
        for (TableRecipe& recipe : timed) {
          ranks.back().second.push_back(recipe.key);
          recipe.fill = [&, key = recipe.key, fill = recipe.fill] {
            filling[key] = cluster.seconds_of(fill);
          };
        }
        private_tables(1)(timed);
      };
      const RingFfts<double> ffts(choices.geometry->ring_lengths(choices.rings_of(rank)),
                                  Fft::automatic, make);
    }
    for (const Index key : ranks.back().second) ++holders[key];
  }
  double longest = 0;
  for (auto& [seconds, keys] : ranks) {
    for (const Index key : keys) seconds += filling[key] / holders[key] / cluster.threads;
    longest = std::max(longest, seconds);
  }
  return longest;
}

void predict(const std::vector<std::string>& words) {
  Cluster cluster{std::stoi(words[3]), std::stoi(words[4]), std::stoi(words[5]),
                  std::stod(words[7]), std::stod(words[8])};
  if (words[2] != "direct" && words[2] != "dyadic") throw Error("the route is direct or dyadic");
  if (cluster.threads < 1 || cluster.ranks_on_node < 1 || !(cluster.link > 0))
    throw Error("the threads, a node's ranks and the link's rate must be positive");
  Options options;
  options.route = words[2] == "direct" ? Route::direct : Route::dyadic;
  options.threads = cluster.threads;
  options.expected_fields = std::stol(words[6]);

  const double start = cluster.now();
  const auto geometry =
      std::make_shared<SphereGeometry>(Grid::parse(words[0]), std::stol(words[1]), options);
  if (geometry->interpolant) throw Error("the grid must be Gaussian");
  const PlanChoices choices(geometry, cluster.ranks, options, {}, sizeof(double));
  const SphereFactors<double> factors(*geometry);
  const AtNodes at_nodes = factors.at_nodes();
  const BlockList list = list_operators(choices, at_nodes);
  const double planning = cluster.now() - start;

  SimulatedBuild builder(cluster);
  const double building = cluster.seconds_of([&] {
    if (options.route == Route::dyadic)
      const Meridian<double> meridian(*geometry, choices, builder);
    list.build<double>(builder);
  });
  // Polar nodes have the most rings, and the equator's the longest.
  const int middle = (cluster.ranks - 1) / cluster.ranks_on_node / 2;
  double rings = seconds_for_rings(choices, cluster, 0);
  if (middle > 0) rings = std::max(rings, seconds_for_rings(choices, cluster, middle));

  std::cout << R"({"operators": )" << list.operators.size() << R"(, "largest_team": )"
            << builder.largest_team << R"(, "planning": )" << planning << R"(, "building": )"
            << building - builder.delivery_seconds << R"(, "delivery": )"
            << builder.delivery_seconds + kReductions * cluster.reduction(cluster.ranks)
            << R"(, "rings": )" << rings << "}\n";
}

}  // namespace
}  // namespace sagitta

int main(int argc, char** argv) {
  try {
    if (argc != 10) {
      throw sagitta::Error(
          "give GRID TRUNCATION ROUTE RANKS THREADS RANKS_ON_A_NODE SERIES BYTES_A_SECOND LATENCY");
    }
    sagitta::predict({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "setup: " << error.what() << '\n';
    return 1;
  }
}
