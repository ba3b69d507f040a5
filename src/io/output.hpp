#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "io/contents.hpp"
#include "io/files.hpp"

namespace sagitta::io {

class Encoder;

/// A file in the format that its ending names. It takes its name only in `commit`.
class Output {
 public:
  Output(const std::filesystem::path& path, Contents contents);
  ~Output();

  /// Appends whole fields, in the order of their labels.
  void write(std::span<const double> fields);
  void commit();

  const std::filesystem::path& temporary() const { return file_->temporary(); }

 private:
  std::string name_;
  Contents contents_;
  Index written_ = 0;
  std::unique_ptr<OutputFile> file_;
  std::unique_ptr<Encoder> encoder_;
};

}  // namespace sagitta::io
