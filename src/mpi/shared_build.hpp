#pragma once

#include <vector>

#include "mpi/node_tables.hpp"
#include "plan/builders.hpp"

namespace sagitta {

/// Builds each operator once among all ranks, and gives each node that uses it one copy. Where that
/// has several users, it lies in shared memory from the start, as far as the system has room.
/// Use it within an agreement of the communicator, which must outlive it.
class SharedBuild final : public Builder {
 public:
  /// Collective.
  SharedBuild(const Communicator& comm, int threads) : SharedBuild(comm, comm.node(), threads) {}
  /// With these ranks as this one's node.
  SharedBuild(const Communicator& comm, Communicator node, int threads);

  void on_node(const std::function<void(const Team&)>& work) override;

 private:
  std::vector<Table> tables(std::span<const Operator> operators, Compile compile) override;

  const Communicator* comm_;
  int threads_;
  NodeMemory memory_;
  std::vector<Index> nodes_;  // of each rank, by their lowest ranks
};

}  // namespace sagitta
