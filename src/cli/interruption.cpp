#include "cli/interruption.hpp"

#include <unistd.h>

#include <climits>
#include <string_view>

#include "cli/commands.hpp"

namespace sagitta::cli {
namespace {

std::array<std::array<char, PATH_MAX>, 2> doomed_paths{};

void remove_and_end(int signal) {
  for (const auto& path : doomed_paths) unlink(path.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void report_crash(int) {
  constexpr std::string_view line = "sagitta: the input file is damaged: its decoder crashed\n";
  for (const auto& path : doomed_paths) unlink(path.data());
  [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), line.size());
  _exit(kRefused);
}

}  // namespace

void remove_if_interrupted(const std::filesystem::path& path, int slot) {
  auto& doomed_path = doomed_paths.at(slot);
  doomed_path = {};
  path.native().copy(doomed_path.data(), doomed_path.size() - 1);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // What nohup has switched off stays off.
    if (std::signal(signal, remove_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

DecoderWatch::DecoderWatch() {
  struct sigaction action {};
  action.sa_handler = report_crash;
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &action, &earlier_[i]);
}

DecoderWatch::~DecoderWatch() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &earlier_[i], nullptr);
}

}  // namespace sagitta::cli
