#pragma once

#include <filesystem>
#include <string>

#include "support/range.hpp"

namespace sagitta::io {

/// Runs `work`, and puts `context` in front of the message of any Error.
template <class Work>
auto in_context(const std::string& context, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(context + ": " + error.what());
  }
}

/// A regular file, open for reading.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  Index size() const { return size_; }
  /// Throws unless the file reaches as far as `end`.
  void require(Index end) const;

  void read(Range bytes, void* out) const;
  std::string text(Range bytes) const;
  /// An unsigned big-endian integer of up to eight bytes. Saturates at 2^60, so sums are safe.
  Index number(Index offset, Index bytes) const;

 private:
  int descriptor_;
  Index size_ = 0;
};

/// A file that exists, open for writing. Several processes may write to different places in it.
class WritableFile {
 public:
  explicit WritableFile(const std::filesystem::path& path);
  WritableFile(const WritableFile&) = delete;
  WritableFile& operator=(const WritableFile&) = delete;
  ~WritableFile();

  void write(Index offset, const void* data, Index bytes) const;
  /// Waits until the disk has what was written.
  void flush() const;
  /// On NFS, processes on different nodes can undo each other's writes to one page.
  bool is_on_nfs() const;

 protected:
  WritableFile() = default;

  int descriptor_ = -1;
};

/// A file that grows under a temporary name beside its target. The destructor removes it unless it
/// was committed, so a failure leaves no partial output.
class OutputFile : public WritableFile {
 public:
  explicit OutputFile(const std::filesystem::path& target);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const std::filesystem::path& temporary() const { return temporary_; }
  void append(std::string_view bytes);
  /// Flushes the file and gives it the target's name.
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  Index appended_ = 0;
  bool committed_ = false;
};

}  // namespace sagitta::io
