#pragma once

#include <array>
#include <csignal>
#include <filesystem>

namespace sagitta::cli {

/// From now on, SIGINT, SIGTERM and SIGHUP remove this file before they end the process. Two files
/// can be registered, in the slots 0 and 1; a later call replaces the slot's file.
void remove_if_interrupted(const std::filesystem::path& path, int slot = 0);

/// ecCodes and HDF5 can crash on a file that is damaged deep inside. While one of these lives, a
/// crash removes the files named above, prints one line and exits with 2; mpirun then ends the
/// other ranks.
class DecoderCrashGuard {
 public:
  DecoderCrashGuard();
  DecoderCrashGuard(const DecoderCrashGuard&) = delete;
  DecoderCrashGuard& operator=(const DecoderCrashGuard&) = delete;
  ~DecoderCrashGuard();

 private:
  static constexpr std::array kSignals{SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
  std::array<struct sigaction, kSignals.size()> earlier_{};
};

}  // namespace sagitta::cli
