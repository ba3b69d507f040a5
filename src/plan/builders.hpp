#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "operator/program.hpp"
#include "plan/distribution.hpp"
#include "support/team.hpp"

namespace sagitta {

/// A program that a plan needs, before it is built.
struct Operator {
  enum class Builders {
    team,
    /// A team would build it no sooner.
    one_thread,
    /// One thread of a user, as it needs what only those hold.
    one_user,
  };

  /// Its rank group.
  Members users;
  /// Of its build, roughly, on one core.
  double seconds;
  Builders builders;
  bool is_compact;
  /// All members of the team call it.
  std::function<Circuit(const Team&)> circuit;
};

/// Who builds each operator; the first of them also compiles it. `nodes` names each rank's node.
///
/// A rank builds whole operators, or is in one team. So all build at once, and without messages
/// unless ranks outnumber operators. Builders are users, or else on a user's node.
std::vector<Members> assign_builders(std::span<const Operator> operators,
                                     std::span<const Index> nodes, int threads);

/// The operators that a rank builds alone, the dearest first.
std::vector<Index> built_alone(std::span<const Operator> operators,
                               std::span<const Members> builders, int rank);

/// As tasks of a rank's threads.
inline Team::Grain grain_of(std::span<const Operator> operators) {
  const auto takes_team = [](const Operator& one) {
    return one.builders == Operator::Builders::team;
  };
  return std::ranges::all_of(operators, takes_team) ? Team::Grain::divisible : Team::Grain::whole;
}

/// The way of a table from the rank that has compiled it to a *keeper* on each node that has users.
/// That rank comes first, and is its own node's keeper if it is a user. Users take turns by `turn`.
std::vector<int> way_to_nodes(const Members& users, int compiler, std::span<const Index> nodes,
                              Index turn);

/// Builds operators where they are needed. All ranks make its calls together.
class Builder {
 public:
  /// Writes a circuit's program into the table that allocate(bytes) gives.
  using Compile = void (*)(const Circuit&, bool compact, const Team&,
                           const std::function<Table(Index)>& allocate);

  virtual ~Builder() = default;

  /// A rank gets those that it uses, and empty ones for the others.
  template <class Real>
  std::vector<Program<Real>> programs(std::span<const Operator> operators) {
    const Compile compile = [](const Circuit& circuit, bool compact, const Team& team,
                               const std::function<Table(Index)>& allocate) {
      const Program<Real> written(circuit, compact, team, allocate);
    };
    std::vector<Program<Real>> all;
    for (Table& table : tables(operators, compile))
      all.push_back(table.memory ? Program<Real>(std::move(table)) : Program<Real>());
    return all;
  }

  /// Calls `work` with a team of all ranks on this node, for small things that each one keeps.
  virtual void on_node(const std::function<void(const Team&)>& work) = 0;

 private:
  virtual std::vector<Table> tables(std::span<const Operator> operators, Compile compile) = 0;
};

}  // namespace sagitta
