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

  /// Reports an error, which fails if it is above `limit` or NaN.
  void check(const std::string& name, double error, double limit);
  /// Reports an error that has no limit, or without `error` a check that was skipped. An error that
  /// is not finite still fails.
  void remark(const std::string& name, std::optional<double> error, const std::string& why);

  Outcome outcome() const;

 private:
  static constexpr int kNameColumns = 22;

  std::ostringstream lines_;
  bool failed_ = false;
};

// Both are collective.
Checklist verify_sphere(const Arguments& arguments, const Communicator& world);
Checklist verify_plane(const Arguments& arguments, const Communicator& world);

}  // namespace sagitta::cli
