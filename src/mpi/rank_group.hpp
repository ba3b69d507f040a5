#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mpi/communicator.hpp"
#include "plan/distribution.hpp"
#include "support/team.hpp"

namespace sagitta {

/// The threads of all ranks of a communicator, which must outlive the team. Its calls are
/// collective, and a failure throws on every member.
class RankGroup : public Team {
 public:
  RankGroup(const Communicator& comm, int threads) : Team(threads), comm_(&comm) {}

  std::vector<Bytes> share(Index count, const std::function<Bytes(Index)>& task) const override;
  void each(Work work) const override { comm_->together(work); }

 private:
  const Communicator* comm_;
};

/// Collective. Calls `work` on the members of each group, with a team of them all. Groups that
/// share a rank take turns. A failure throws on every rank of `world`, even if it strikes one
/// member between the team's calls.
void for_each_group(const Communicator& world, std::span<const Members> groups, int threads,
                    const std::function<void(Index group, const Team&)>& work);

}  // namespace sagitta
