#pragma once

#include <string>

#include "io/files.hpp"

namespace sagitta::io {

/// A file without a name in TMPDIR, or else in /tmp. It vanishes however the process ends.
class TemporaryFile : private WritableFile {
 public:
  TemporaryFile();

  void write(Index offset, const void* data, Index bytes) const;
  void read(Index offset, void* out, Index bytes) const;

 private:
  std::string context_;
};

}  // namespace sagitta::io
