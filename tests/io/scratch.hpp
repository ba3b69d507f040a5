#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <vector>

#include "comparison.hpp"
#include "io/contents.hpp"
#include "io/input.hpp"

namespace sagitta::io {

using Path = std::filesystem::path;

/// A test with an empty folder of its own.
class Scratch : public testing::Test {
 protected:
  Scratch();
  ~Scratch() override;

  const Path& folder() const { return folder_; }
  Path path(const std::string& name) const { return folder_ / name; }
  std::vector<std::string> listing() const;

  Path save(const std::string& name, const std::string& bytes) const;
  Path save(const std::string& name, const Contents& contents,
            const std::vector<double>& data) const;

 private:
  Path folder_;
};

std::string bytes_of(const Path& path);
/// All fields of a file.
std::vector<double> load(const Path& path, const Request& request);

/// Fields without names or coordinates.
Contents unnamed(const Space& space, Index fields = 1);
/// Seeded, in [-1, 1].
std::vector<double> random_numbers(Index count);

/// A number that tells where it belongs, to a fraction of a degree.
double position_code(double latitude, double longitude);
std::vector<double> position_codes(const Space& space);

/// Whether opening and reading the file fails with this in the message.
testing::AssertionResult is_refused(const Path& path, const Request& request,
                                    const std::string& cause);

}  // namespace sagitta::io
