#include "cli/interruption.hpp"

#include <unistd.h>

#include <climits>
#include <string_view>

#include "cli/commands.hpp"

namespace sagitta::cli {
namespace {

std::array<std::array<char, PATH_MAX>, 2> temporary_paths{};

void remove_and_end(int signal) {
  for (const auto& path : temporary_paths) unlink(path.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void report_crash(int) {
  constexpr std::string_view line = "sagitta: the input file is damaged: its decoder crashed\n";
  for (const auto& path : temporary_paths) unlink(path.data());
  [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), line.size());
  _exit(kRefused);
}

}  // namespace

void remove_if_interrupted(const std::filesystem::path& path, int slot) {
  auto& temporary_path = temporary_paths.at(slot);
  temporary_path = {};
  path.native().copy(temporary_path.data(), temporary_path.size() - 1);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // What nohup has switched off stays off.
    if (std::signal(signal, remove_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

DecoderCrashGuard::DecoderCrashGuard() {
  struct sigaction action {};
  action.sa_handler = report_crash;
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &action, &earlier_[i]);
}

DecoderCrashGuard::~DecoderCrashGuard() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &earlier_[i], nullptr);
}

}  // namespace sagitta::cli
