#include "support/control_groups.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <sstream>
#include <string>

#include "support/range.hpp"

namespace sagitta {
namespace {

using Folder = std::filesystem::path;

bool lists_name(const std::string& names, const std::string& name) {
  return ("," + names + ",").find("," + name + ",") != std::string::npos;
}

/// In its table of mounts, the kernel writes a space or a backslash as \ and three octal digits.
Folder unescaped(std::string text) {
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const long letter = std::strtol(text.substr(at + 1, 3).c_str(), nullptr, 8);
    text.replace(at, 4, 1, static_cast<char>(letter));
  }
  return text;
}

/// This process's group, by the lines id:controllers:group. Version 2 names no controllers.
Folder own_group(const Folder& root, const std::string& controller) {
  std::ifstream lines(root / "proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(lines, id, ':') && std::getline(lines, controllers, ':') &&
         std::getline(lines, group)) {
    if (lists_name(controllers, controller)) return group;
  }
  return {};
}

/// The folders of this process's groups that may have this controller, and of those above them. In
/// a container, a mount may show the hierarchy only from some group down.
std::vector<Folder> group_folders(const Folder& root, const std::string& controller) {
  std::vector<Folder> folders;
  std::ifstream mounts(root / "proc/self/mountinfo");
  // Each line is: id parent device top place options [tags] - type source controllers
  for (std::string line; std::getline(mounts, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    std::string skipped;
    std::string top;
    std::string place;
    std::string type;
    std::string controllers;
    std::istringstream(line) >> skipped >> skipped >> skipped >> top >> place;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> controllers;
    if (type == "cgroup" && !lists_name(controllers, controller)) continue;

    const Folder group = own_group(root, type == "cgroup" ? controller : "");
    const Folder below = group.lexically_relative(unescaped(top));
    if (below.empty() || *below.begin() == "..") continue;
    folders.push_back(root / unescaped(place).relative_path());
    for (const Folder& level : below) {
      if (level != ".") folders.push_back(folders.back() / level);
    }
  }
  return folders;
}

}  // namespace

// Where a group sets no limit, its file is missing, or has "max", -1 or a huge number.
Index control_group_memory(const Folder& root) {
  Index least = std::numeric_limits<Index>::max();
  for (const Folder& folder : group_folders(root, "memory")) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      Index limit = 0;
      if (std::ifstream(folder / file) >> limit && limit > 0) least = std::min(least, limit);
    }
  }
  return least;
}

std::vector<CpuQuota> cpu_quotas(const Folder& root) {
  std::vector<CpuQuota> quotas;
  for (const Folder& folder : group_folders(root, "cpu")) {
    Index time = 0;
    Index period = 0;
    if (!(std::ifstream(folder / "cpu.max") >> time >> period)) {
      std::ifstream(folder / "cpu.cfs_quota_us") >> time;
      std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    struct stat status {};
    if (time > 0 && period > 0 && stat(folder.c_str(), &status) == 0)
      quotas.push_back({static_cast<Index>(status.st_ino), ceil_div(time, period)});
  }
  return quotas;
}

int threads_within(std::span<const CpuQuota> quotas, int threads, std::span<const Index> members) {
  Index most = threads;
  for (const auto [group, cores] : quotas)
    most = std::min(most, cores / std::max<Index>(std::ranges::count(members, group), 1));
  return static_cast<int>(std::max<Index>(most, 1));
}

}  // namespace sagitta
