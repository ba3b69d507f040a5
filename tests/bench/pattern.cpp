// The work and the messages of one field set in a synthesis, as JSON, for a network's simulator.
//
//   pattern GRID TRUNCATION RANKS SCALARS WINDS [FIELD_SETS]

#include <iostream>

#include "plan/loads.hpp"
#include "sphere/sphere_geometry.hpp"

namespace sagitta {
namespace {

/// Prints [item(0), item(1), ...].
template <class Item>
void print_list(Index count, const Item& item) {
  std::cout << '[';
  for (Index i = 0; i < count; ++i) {
    std::cout << (i > 0 ? "," : "");
    item(i);
  }
  std::cout << ']';
}

void print_pattern(const std::vector<std::string>& words) {
  const Index scalars = std::stol(words.at(3));
  const Index winds = std::stol(words.at(4));
  const Options options{.field_sets = words.size() > 5 ? std::stoi(words[5]) : 0,
                        .expected_fields = scalars + 2 * winds};
  const PlanChoices plan(
      std::make_shared<SphereGeometry>(Grid::parse(words.at(0)), std::stol(words.at(1)), options),
      std::stoi(words.at(2)), options, {}, sizeof(double));
  const Loads loads(plan, {{scalars, 2 * winds}});
  const Workload work = plan.workload();
  std::cout.precision(15);
  std::cout << R"({"field_sets": )" << plan.options.field_sets;
  for (const auto& [key, value] :
       std::map<std::string, double>{{"batches", loads.batches},
                                     {"set_series", loads.set_series},
                                     {"imbalance", loads.imbalance},
                                     {"table_bytes", loads.table_bytes},
                                     {"sent_bytes", loads.sent_bytes},
                                     {"received_bytes", loads.received_bytes},
                                     {"messages", loads.messages},
                                     {"staged_bytes", loads.staged_bytes},
                                     {"staged_messages", loads.staged_messages}}) {
    std::cout << ", \"" << key << "\": " << value;
  }

  // For one series: times in the cost model's units, and bytes to each order set.
  std::cout << R"(, "sets": )";
  print_list(plan.order_sets(), [&](int set) {
    const std::vector<double> orders = pick(work.order_times, plan.order_lists()[set]);
    const std::vector<double> rings = pick(work.ring_times, indices(plan.distribution.rings[set]));
    std::cout << R"({"orders": )" << std::reduce(orders.begin(), orders.end()) << R"(, "rings": )"
              << std::reduce(rings.begin(), rings.end()) << R"(, "bytes": )";
    print_list(plan.order_sets(), [&](int peer) {
      Index cells = 0;
      for (const Index ring : indices(plan.distribution.rings[peer]))
        cells += plan.distribution.cells(set, ring);
      std::cout << (peer == set ? 0 : 16 * cells);
    });
    std::cout << '}';
  });
  std::cout << "}\n";
}

}  // namespace
}  // namespace sagitta

int main(int argc, char** argv) {
  try {
    if (argc < 6) throw sagitta::Error("give GRID TRUNCATION RANKS SCALARS WINDS [FIELD_SETS]");
    sagitta::print_pattern({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "pattern: " << error.what() << '\n';
    return 1;
  }
}
