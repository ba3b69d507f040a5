#include "support/control_groups.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>
#include <string_view>

#include "support/range.hpp"

namespace sagitta {
namespace {

using Folder = std::filesystem::path;

std::vector<std::string_view> cut_at(char mark, std::string_view text) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(mark)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

bool lists_name(std::string_view names, std::string_view name) {
  return std::ranges::count(cut_at(',', names), name) > 0;
}

/// A stream that reads into a string would take a failed allocation for the end of the file.
std::string text_of(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::string text;
  std::array<char, 4096> piece{};
  while (file.read(piece.data(), piece.size()).gcount() > 0)
    text.append(piece.data(), file.gcount());
  return text;
}

/// In its table of mounts, the kernel writes a space or a backslash as \ and three octal digits.
Folder unescaped(std::string_view escaped) {
  std::string text(escaped);
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const long letter = std::strtol(text.substr(at + 1, 3).c_str(), nullptr, 8);
    text.replace(at, 4, 1, static_cast<char>(letter));
  }
  return text;
}

/// This process's group, by the lines id:controllers:group. Version 2 names no controllers.
Folder own_group(const Folder& root, const std::string& controller) {
  const std::string lines = text_of(root / "proc/self/cgroup");
  for (const std::string_view line : cut_at('\n', lines)) {
    const std::vector<std::string_view> parts = cut_at(':', line);
    if (parts.size() >= 3 && lists_name(parts[1], controller))
      return line.substr(parts[0].size() + parts[1].size() + 2);
  }
  return {};
}

/// The folders of this process's groups that may have this controller, and of those above them. In
/// a container, a mount may show the hierarchy only from some group down.
std::vector<Folder> group_folders(const Folder& root, const std::string& controller) {
  std::vector<Folder> folders;
  const std::string mounts = text_of(root / "proc/self/mountinfo");
  // Each line is: id parent device top place options [tags] - type source controllers
  for (const std::string_view line : cut_at('\n', mounts)) {
    if (line.find(" - cgroup") == std::string_view::npos) continue;
    const std::vector<std::string_view> words = cut_at(' ', line);
    if (words.size() < 10) continue;
    const std::string_view top = words[3];
    const std::string_view place = words[4];
    const std::string_view type = words[words.size() - 3];
    const std::string_view controllers = words.back();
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
