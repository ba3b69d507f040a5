#pragma once

#include <optional>
#include <sstream>
#include <string>

#include "cli/commands.hpp"

namespace sagitta::cli {

/// The report of `verify`.
class Checklist {
 public:
  Checklist(const std::string& problem, const Options& options, int ranks);

  void check(const char* name, double error, double limit);
  /// For what has no limit, or was not measured.
  void remark(const char* name, std::optional<double> error, const std::string& why);

  Outcome outcome() const;

 private:
  std::ostringstream lines_;
  bool failed_ = false;
};

// Both are collective.
Checklist verify_sphere(const Arguments& arguments, const Communicator& world);
Checklist verify_plane(const Arguments& arguments, const Communicator& world);

}  // namespace sagitta::cli
