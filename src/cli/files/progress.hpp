#pragma once

#include <unistd.h>

#include <iostream>
#include <string>

#include "io/text.hpp"

namespace sagitta::cli {

/// One line on the standard error, if that is a terminal. It is erased at the end.
class Progress {
 public:
  Progress(bool speaks, Index fields)
      : shown_(speaks && isatty(STDERR_FILENO) != 0), fields_(fields) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (shown_) std::cerr << kErase;
  }

  void show(Index done, const std::string& work) const {
    if (!shown_) return;
    const std::string line =
        std::to_string(done) + " of " + io::counted(fields_, "field") + " done; now " + work;
    std::cerr << kErase + line.substr(0, kColumns);
  }

 private:
  static constexpr const char* kErase = "\r\033[K";
  /// A line that wrapped could not be erased.
  static constexpr std::size_t kColumns = 79;

  bool shown_;
  Index fields_;
};

}  // namespace sagitta::cli
