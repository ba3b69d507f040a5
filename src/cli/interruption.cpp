#include "cli/interruption.hpp"

#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>

namespace sagitta::cli {
namespace {

std::array<char, PATH_MAX> doomed_path{};

void remove_and_end(int signal) {
  unlink(doomed_path.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void remove_if_interrupted(const std::filesystem::path& path) {
  doomed_path = {};
  path.native().copy(doomed_path.data(), doomed_path.size() - 1);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // What nohup has switched off stays off.
    if (std::signal(signal, remove_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

}  // namespace sagitta::cli
