// The work and the messages of a model's step on each node, as JSON, for a network's simulator.
// They come from the library's own distribution, batches, panels, lanes and rows of cells.
//
//   pattern GRID TRUNCATION RANKS LEVELS [NAME=VALUE]...
//
// `Settings` has the names. The spectra of a level stay in its field set.

#include <iostream>

#include "bench/hosts.hpp"
#include "fft/fft_kernels.hpp"
#include "mpi/cell_rows.hpp"
#include "plan/choices.hpp"
#include "sagitta/layout.hpp"
#include "sphere/sphere_geometry.hpp"
#include "transform/fourier/lane_groups.hpp"
#include "transform/panel_loop.hpp"

namespace sagitta {
namespace {

struct Settings {
  /// Takes NAME=VALUE.
  void set(const std::string& word) {
    const std::map<std::string, int*> counts{
        {"node_ranks", &node_ranks},     {"threads", &threads}, {"field_sets", &field_sets},
        {"batch_fields", &batch_fields}, {"host", &host},       {"blocking", &blocking}};
    const std::map<std::string, double*> rates{{"order_rate", &order_rate},
                                               {"ring_rate", &ring_rate},
                                               {"table_rate", &table_rate},
                                               {"copy_rate", &copy_rate}};
    const std::string name = word.substr(0, word.find('='));
    if (name == word || !(counts.contains(name) || rates.contains(name)))
      throw Error("there is no setting " + word);
    const std::string value = word.substr(name.size() + 1);
    if (counts.contains(name)) *counts.at(name) = std::stoi(value);
    if (rates.contains(name)) *rates.at(name) = std::stod(value);
  }

  int node_ranks = 1;
  int threads = 1;
  int field_sets = 0;
  int batch_fields = 0;
  /// With 0 the host takes the plan's layout. Otherwise it has zig-zag orders, and with 1 bands of
  /// latitude, with 2 equal regions, or with 3 a sector of every ring.
  int host = 0;
  /// ecTrans's pattern: one batch, and rings by their points. Its threads scale perfectly.
  int blocking = 0;
  /// A core's seconds for a unit of the cost model, for a byte of a panel's table, and for a byte
  /// that it copies.
  double order_rate = 1;
  double ring_rate = 1;
  double table_rate = 0;
  double copy_rate = 0;
};

/// The ranks in each band of a host's points.
std::vector<int> columns_of(int host, int ranks) {
  if (host == 2) return equal_area_columns(ranks);
  return host == 1 ? std::vector(ranks, 1) : std::vector(1, ranks);
}

/// The time of tasks that threads take in turn.
double on_threads(std::span<const double> tasks, int threads) {
  std::vector<double> ends(threads);
  for (const double task : tasks) *std::ranges::min_element(ends) += task;
  return std::ranges::max(ends);
}

using Matrix = std::vector<std::vector<Index>>;

/// One batch. The times are those of each node's slowest rank.
struct BatchLoad {
  explicit BatchLoad(int nodes)
      : orders(nodes),
        rings(nodes),
        copies(nodes),
        cells(nodes, std::vector<Index>(nodes)),
        points(cells) {}

  std::vector<double> orders;
  std::vector<double> rings;
  std::vector<double> copies;  ///< between the grid's messages and the host's arrays
  /// The bytes between the orders of one node and the rings of another, and between rings and
  /// hosts.
  Matrix cells;
  Matrix points;
  Index peers = 0;  ///< the most on other nodes that any rank has
};

/// The fields of a call, and how many arrays on the grid each family's series fill.
struct StepCall {
  SeriesCounts series;
  std::array<Index, kFamilies.size()> arrays;

  Index rows(const SeriesCounts& some) const {
    return std::inner_product(arrays.begin(), arrays.end(), some.counts.begin(), Index{0});
  }
};

class Step {
 public:
  Step(const Grid& grid, Index truncation, int ranks, Index levels, const Settings& settings)
      : settings_(settings),
        plan_(choose(grid, truncation, ranks, levels)),
        sets_(plan_.options.field_sets),
        work_(plan_.workload()),
        hosts_(plan_.order_sets()),
        moved_(ranks) {
    std::vector<std::vector<Range>> runs;
    if (settings_.host == 0) {
      for (int rank = 0; rank < ranks; ++rank)
        runs.push_back(plan_.geometry->runs_of(plan_.own_rings(rank)));
    } else {
      runs = cut_into_regions(*plan_.geometry, columns_of(settings_.host, ranks));
      follow_host();
    }
    match(runs);
    for (int set = 0; set < plan_.order_sets(); ++set) rows_.emplace_back(plan_.distribution, set);
  }

  const PlanChoices& plan() const { return plan_; }
  int nodes() const { return node_of(plan_.ranks - 1) + 1; }

  std::vector<BatchLoad> batches(const StepCall& call) {
    // Each level has all its arrays in one set.
    std::vector<FieldShare> sets;
    const FieldShare all = all_fields(call.series);
    for (int set = 0; set < sets_; ++set) {
      const Range levels = part_of(all.fields[kScalarField], set, sets_);
      sets.push_back(all.within({levels, levels}));
    }
    const FieldSplit split = plan_.split(sets, {.grid_rows = call.rows(call.series),
                                                .moved_points = std::ranges::max(moved_),
                                                .spans_nodes = nodes() > 1,
                                                .in_one_batch = settings_.blocking != 0});
    std::vector<BatchLoad> loads;
    for (Index batch = 0; batch < split.batches(); ++batch) {
      BatchLoad& load = loads.emplace_back(nodes());
      std::vector<Index> copied(plan_.ranks);
      for (int rank = 0; rank < plan_.order_sets() * sets_; ++rank) {
        const SeriesCounts series = split.share(plan_.field_set(rank), batch).series;
        if (series.total() > 0) add_rank(rank, series, call, load, copied);
      }
      for (int rank = 0; rank < plan_.ranks; ++rank)
        raise(load.copies, rank, copied[rank] * settings_.copy_rate / settings_.threads);
    }
    return loads;
  }

 private:
  int node_of(int rank) const { return rank / settings_.node_ranks; }
  void raise(std::vector<double>& of_nodes, int rank, double seconds) const {
    of_nodes[node_of(rank)] = std::max(of_nodes[node_of(rank)], seconds);
  }

  PlanChoices choose(const Grid& grid, Index truncation, int ranks, Index levels) const {
    const Options options{.threads = settings_.threads,
                          .ring_limit = RingLimit::ifs,
                          .field_sets = settings_.field_sets,
                          .expected_fields = 3 * levels,
                          .batch_fields = settings_.batch_fields,
                          .spread_fields = true};
    return {std::make_shared<SphereGeometry>(grid, truncation, options), ranks, options,
            Tuning::of<float>(), sizeof(float)};
  }

  void follow_host() {
    std::vector<std::vector<Index>> orders(plan_.order_sets());
    for (int set = 0; set < plan_.order_sets(); ++set)
      orders[set] = zigzag_orders(plan_.bases().truncation(), set, plan_.order_sets());
    plan_.deal_orders(std::move(orders));
    if (settings_.blocking == 0) return;
    std::vector<double> points;
    for (const Index length : plan_.geometry->ring_lengths({0, plan_.geometry->rings()}))
      points.push_back(length);
    plan_.distribution.rings = split_by_cost(points, plan_.order_sets());
  }

  void match(const std::vector<std::vector<Range>>& runs) {
    std::vector<Range> bands;
    for (const Range rings : plan_.distribution.rings)
      bands.push_back(plan_.geometry->points_of(rings));
    for (int host = 0; host < plan_.ranks; ++host) {
      for (const Range run : runs[host]) {
        auto band = std::ranges::upper_bound(bands, run.begin, {}, &Range::end);
        for (; band != bands.end() && band->begin < run.end; ++band)
          hosts_[band - bands.begin()][host] += overlap(run, *band).size();
      }
    }
    for (int rank = 0; rank < plan_.order_sets() * sets_; ++rank) {
      for (const auto& [host, points] : hosts_[plan_.order_set(rank)]) {
        if (host == rank) continue;
        moved_[rank] += points;
        moved_[host] += points;
      }
    }
  }

  void add_rank(int rank, const SeriesCounts& series, const StepCall& call, BatchLoad& load,
                std::vector<Index>& copied) {
    const int set = plan_.order_set(rank);
    raise(load.orders, rank, order_seconds(set, series));
    raise(load.rings, rank, ring_seconds(set, series, call));
    rows_[set].lay_out(series.total() * plan_.cell_bytes(), 0, [](auto...) {});
    Index peers = 0;
    for (int other = 0; other < plan_.order_sets(); ++other) {
      const int node = node_of(other * sets_ + plan_.field_set(rank));
      load.cells[node_of(rank)][node] += rows_[set].sizes().first[other];
      peers += node != node_of(rank) ? 1 : 0;
    }
    for (const auto& [host, points] : hosts_[set]) {
      if (host == rank) continue;
      const Index bytes = points * call.rows(series) * plan_.real_bytes;
      load.points[node_of(rank)][node_of(host)] += bytes;
      copied[host] += bytes;
      peers += node_of(host) != node_of(rank) ? 1 : 0;
    }
    load.peers = std::max(load.peers, peers);
  }

  double time_of(std::span<const double> tasks) const {
    if (settings_.blocking == 0) return on_threads(tasks, settings_.threads);
    return std::reduce(tasks.begin(), tasks.end()) / settings_.threads;
  }

  /// A panel fills whole cache lines, and reads its anchor's table from memory.
  double order_seconds(int set, const SeriesCounts& series) const {
    const HeldOrders held(plan_.order_lists()[set], plan_.bases());
    std::vector<PanelColumns> panels;
    list_panels<float>(held, plan_.skeleton(), kFamilies, series, kAllOrders, settings_.threads,
                       panels);
    std::vector<double> tasks;
    for (const PanelColumns& panel : panels) {
      double units = 0;
      for (Index i = 0; i < panel.size(); ++i) units += work_.order_times[panel.slot(i).order];
      const double padding = 1.0 * round_up(2 * panel.size(), kLine<float>) / (2 * panel.size());
      tasks.push_back(padding * units * settings_.order_rate +
                      plan_.estimate.path(panel.block).bytes * settings_.table_rate);
    }
    return time_of(tasks);
  }

  /// An FFT takes as long with spare lanes as without.
  double ring_seconds(int set, const SeriesCounts& series, const StepCall& call) const {
    const Range rings = plan_.distribution.rings[set];
    const Index lanes = fft_kernels<float>().lanes;
    const auto bundles = RingBundle::cover(rings, plan_.geometry->ring_lengths(rings), lanes);
    const RingTasks cuts(ssize(bundles), settings_.threads);
    std::vector<double> tasks(cuts.count());
    for (Index task = 0; task < cuts.count(); ++task) {
      for (const Index b : indices(cuts.bundles(task))) {
        const double of_group = lanes * settings_.ring_rate *
                                work_.ring_times[bundles[b].group<float>(1, 1, 0).rings[0]];
        for (const Family& family : kFamilies) {
          const Range own = cuts.groups(task, bundles[b].groups(series.of(family)), family.number);
          tasks[task] += own.size() * call.arrays[family.number] * of_group;
        }
      }
    }
    return time_of(tasks);
  }

  Settings settings_;
  PlanChoices plan_;
  int sets_;
  Workload work_;
  std::vector<std::map<int, Index>> hosts_;  // the points that each has of an order set's rings
  std::vector<Index> moved_;                 // the points in each rank's messages
  std::vector<CellRows> rows_;               // of each order set
};

void print(Index number) { std::cout << number; }
void print(double number) { std::cout << number; }
void print(const BatchLoad& load);

template <class Item>
void print(const std::vector<Item>& list) {
  std::cout << '[';
  for (const Item& item : list) {
    std::cout << (&item == list.data() ? "" : ",");
    print(item);
  }
  std::cout << ']';
}

template <class Value>
void print(const char* before, const char* key, const Value& value) {
  std::cout << before << '"' << key << "\":";
  print(value);
}

void print(const BatchLoad& load) {
  print("{", "orders", load.orders);
  print(",", "rings", load.rings);
  print(",", "copies", load.copies);
  print(",", "cells", load.cells);
  print(",", "points", load.points);
  print(",", "peers", load.peers);
  std::cout << '}';
}

void print_pattern(const std::vector<std::string>& words) {
  Settings settings;
  for (const std::string& word : std::span(words).subspan(4)) settings.set(word);
  const Index levels = std::stol(words[3]);
  Step step(Grid::parse(words[0]), std::stol(words[1]), std::stoi(words[2]), levels, settings);
  print("{", "order_sets", Index{step.plan().order_sets()});
  print(",", "field_sets", Index{step.plan().options.field_sets});
  // Synthesis gives a scalar, u and v with their eastward derivatives, and a northward one.
  print(",", "synthesis", step.batches({{{levels, 2 * levels, levels}}, {2, 2, 1}}));
  print(",", "analysis", step.batches({{{levels, 2 * levels, 0}}, {1, 1, 0}}));
  std::cout << "}\n";
}

}  // namespace
}  // namespace sagitta

int main(int argc, char** argv) {
  try {
    if (argc < 5) throw sagitta::Error("give GRID TRUNCATION RANKS LEVELS [NAME=VALUE]...");
    sagitta::print_pattern({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "pattern: " << error.what() << '\n';
    return 1;
  }
}
