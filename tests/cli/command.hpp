#pragma once

#include <string>

#include "io/scratch.hpp"

namespace sagitta::cli {

using io::Kind;
using io::load;
using io::Path;
using io::Space;

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs programs in a folder of its own.
class CommandTest : public io::Scratch {
 protected:
  Finished shell(const std::string& line) const;
  /// With no ranks, it runs without mpirun.
  Finished sagitta(const std::string& arguments, int ranks = 0) const;

  /// Whether it exits with 0 and leaves the standard error empty.
  testing::AssertionResult succeeds(const std::string& arguments, int ranks = 0) const;
  /// Whether it exits with 2 and prints one line that names this cause.
  testing::AssertionResult refuses(const std::string& arguments, const std::string& cause,
                                   int ranks = 0) const;

  /// Random coefficients, with Im X(n,0) = 0.
  std::vector<double> save_coefficients(const std::string& name, Index truncation,
                                        Index fields = 1) const;
};

/// Skips the test unless the folder of real files is there, and links it as "data".
class DataTest : public CommandTest {
 protected:
  void SetUp() override;
};

/// The number that follows a text in a program's output, or else NaN.
double number_after(const std::string& output, const std::string& text);

inline io::Request on(const std::string& grid) { return {.grid = grid}; }

}  // namespace sagitta::cli
