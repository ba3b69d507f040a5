#pragma once

// The limits that a container or a batch system sets by Linux's control groups, of version 1 or 2.
// A group is also bound by all groups above it. Everything is read from proc/ and sys/ in `root`.

#include <filesystem>
#include <span>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

/// The tightest limit on this process's memory, in bytes, or else the largest Index.
Index control_group_memory(const std::filesystem::path& root = "/");

/// The processor time that all processes of a group may take together.
struct CpuQuota {
  Index group;  ///< the inode of its folder, which is the same in every container of a node
  Index cores;  ///< rounded up
};

/// All quotas that bind this process.
std::vector<CpuQuota> cpu_quotas(const std::filesystem::path& root = "/");

/// How many of `threads` the quotas keep busy, and at least one. A quota is divided evenly among
/// its `members`, which name a group once for each process in it. If they do not, it is ours alone.
int threads_within(std::span<const CpuQuota> quotas, int threads,
                   std::span<const Index> members = {});

}  // namespace sagitta
