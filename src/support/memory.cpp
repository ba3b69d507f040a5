#include "support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <fstream>
#include <iomanip>
#include <limits>
#include <sstream>

namespace sagitta {
namespace {

constexpr Index kUnlimited = std::numeric_limits<Index>::max();

/// A missing file sets no limit, and neither does the word "max".
Index read_limit(const std::filesystem::path& file) {
  Index limit = 0;
  std::ifstream stream(file);
  return stream >> limit && limit > 0 ? limit : kUnlimited;
}

/// In a container the mount may be the group itself, so every level down from the mount is read.
Index tightest_limit(std::filesystem::path folder, const std::filesystem::path& group,
                     const char* file) {
  Index limit = read_limit(folder / file);
  for (const auto& level : group.relative_path()) {
    folder /= level;
    limit = std::min(limit, read_limit(folder / file));
  }
  return limit;
}

Index physical_memory() {
  const Index pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? pages * sysconf(_SC_PAGESIZE) : kUnlimited;
}

}  // namespace

Index memory_limit() { return std::min(physical_memory(), control_group_limit()); }

Index control_group_limit(const std::filesystem::path& root) {
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  Index limit = kUnlimited;
  // Each line is id:controllers:group. Version 2 names no controllers.
  std::ifstream lines(root / "proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(lines, id, ':') && std::getline(lines, controllers, ':') &&
         std::getline(lines, group)) {
    if (controllers.empty()) {
      limit = std::min(limit, tightest_limit(mount, group, "memory.max"));
    } else if (controllers.find("memory") != std::string::npos) {
      limit = std::min(limit, tightest_limit(mount / "memory", group, "memory.limit_in_bytes"));
    }
  }
  return limit;
}

Index address_space_limit() {
  rlim_t least = kUnlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return static_cast<Index>(least);
}

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::string format_bytes(double bytes) {
  constexpr std::array units = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.95 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  std::ostringstream text;
  text << std::fixed << std::setprecision(unit == 0 ? 0 : 1) << bytes << ' ' << units[unit];
  return text.str();
}

}  // namespace sagitta
