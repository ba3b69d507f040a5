#include "plan/builders.hpp"

#include <map>
#include <set>
#include <tuple>

namespace sagitta {
namespace {

/// A team takes no rank that would leave each thread less work than this.
constexpr double kLeastSeconds = 1e-3;

/// Those with one user come first, since the others can even out the loads. Then the dearest do.
std::vector<Index> dealing_order(std::span<const Operator> operators) {
  std::vector<Index> order = indices({0, ssize(operators)});
  std::erase_if(order, [&](Index i) { return operators[i].users.empty(); });
  std::ranges::sort(order, {}, [&](Index i) {
    return std::tuple(operators[i].users.size() > 1, -operators[i].seconds, i);
  });
  return order;
}

/// Each rank that has nothing to build joins the slowest team among the operators that it uses.
void form_teams(std::span<const Operator> operators, const std::vector<Index>& counts, int threads,
                std::vector<Members>& builders) {
  std::vector<std::pair<int, Index>> offers;  // by rank
  for (Index i = 0; i < ssize(operators); ++i) {
    if (builders[i].empty() || operators[i].builders != Operator::Builders::team ||
        counts[builders[i][0]] > 1)
      continue;
    for (const int user : operators[i].users) {
      if (counts[user] == 0) offers.emplace_back(user, i);
    }
  }
  std::ranges::sort(offers);
  const auto share_of = [&](Index i, Index more) {
    return operators[i].seconds / (ssize(builders[i]) + more);
  };
  for (auto offer = offers.begin(); offer != offers.end();) {
    auto [rank, slowest] = *offer;
    for (; offer != offers.end() && offer->first == rank; ++offer) {
      if (share_of(offer->second, 0) > share_of(slowest, 0)) slowest = offer->second;
    }
    if (share_of(slowest, 1) >= kLeastSeconds * threads) builders[slowest].push_back(rank);
  }
}

}  // namespace

std::vector<Members> assign_builders(std::span<const Operator> operators,
                                     std::span<const Index> nodes, int threads) {
  const std::vector<Index> order = dealing_order(operators);
  double fair = 0;
  for (const Index i : order) fair += operators[i].seconds / ssize(nodes);
  std::vector<double> loads(nodes.size());
  std::vector<Index> counts(nodes.size());
  std::vector<Members> builders(operators.size());
  for (const Index i : order) {
    const Members& users = operators[i].users;
    int best = std::ranges::min(users, {}, [&](int rank) { return loads[rank]; });
    const bool is_full = counts[best] > 0 && loads[best] + operators[i].seconds > fair;
    if (is_full && operators[i].builders != Operator::Builders::one_user) {
      std::set<Index> near;
      for (const int user : users) near.insert(nodes[user]);
      for (int rank = 0; rank < ssize(nodes); ++rank) {
        if (loads[rank] < loads[best] && near.contains(nodes[rank])) best = rank;
      }
    }
    builders[i] = {best};
    loads[best] += operators[i].seconds;
    ++counts[best];
  }
  form_teams(operators, counts, threads, builders);
  return builders;
}

std::vector<Index> built_alone(std::span<const Operator> operators,
                               std::span<const Members> builders, int rank) {
  std::vector<Index> own = indices({0, ssize(operators)});
  std::erase_if(own, [&](Index i) { return builders[i].size() != 1 || builders[i][0] != rank; });
  std::ranges::sort(own, {}, [&](Index i) { return std::pair(-operators[i].seconds, i); });
  return own;
}

std::vector<int> way_to_nodes(const Members& users, int compiler, std::span<const Index> nodes,
                              Index turn) {
  std::map<Index, Members> by_node;
  for (const int user : users) by_node[nodes[user]].push_back(user);
  if (std::ranges::binary_search(users, compiler)) by_node.erase(nodes[compiler]);
  std::vector<int> way{compiler};
  for (const auto& [node, some] : by_node) way.push_back(some[turn % ssize(some)]);
  return way;
}

}  // namespace sagitta
