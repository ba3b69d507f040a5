#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace sagitta::io {

/// A model's state. On disk, in version 1:
///
///   the line "sagitta checkpoint 1", a line "key value" for each setting, and an empty line;
///   the numbers, as little-endian doubles;
///   the 64-bit FNV-1a hash of all that, little-endian.
struct Checkpoint {
  std::map<std::string, std::string> settings;
  std::vector<double> numbers;
};

void write_checkpoint(const Checkpoint& checkpoint, OutputFile& file);
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace sagitta::io
