#pragma once

#include <vector>

#include "mpi/communicator.hpp"
#include "support/team.hpp"

namespace sagitta {

/// The threads of all ranks of a communicator, which must outlive the team. Use it within an
/// agreement of that communicator: a failure on one member then throws on all.
class RankGroup : public Team {
 public:
  RankGroup(const Communicator& comm, int threads) : Team(threads), comm_(&comm) {}

  int ranks() const override { return comm_->size(); }
  /// It takes three reductions and one gather, unless the message limit splits them. Divisible
  /// tasks that are fewer than the ranks each get a group of their own.
  std::vector<Bytes> share(Index count, Grain grain, const Task<Bytes>& task) const override;

 private:
  const Communicator* comm_;
};

}  // namespace sagitta
