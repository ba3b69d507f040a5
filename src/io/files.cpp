#include "io/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace sagitta::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_errno(const std::string& action) {
  throw Error("cannot " + action + ": " + std::generic_category().message(errno));
}

}  // namespace

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
InputFile::InputFile(const fs::path& path)
    : descriptor_(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {
  if (descriptor_ < 0) throw_errno("open");
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor_);
    throw Error(S_ISDIR(status.st_mode) ? "is a directory" : "is not a regular file");
  }
  size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::require(Index end) const {
  if (end > size_) {
    throw Error("the file is cut off: it has " + std::to_string(size_) +
                " bytes, and its headers call for at least " + std::to_string(end));
  }
}

void InputFile::read(Range bytes, void* out) const {
  require(bytes.end);
  for (Index done = 0; done < bytes.size();) {
    const Index count =
        pread(descriptor_, static_cast<char*>(out) + done, bytes.size() - done, bytes.begin + done);
    if (count == 0) throw Error("the file was cut off while it was being read");
    if (count < 0 && errno != EINTR) throw_errno("read");
    done += std::max<Index>(count, 0);
  }
}

std::string InputFile::text(Range bytes) const {
  require(bytes.end);
  std::string text(bytes.size(), '\0');
  read(bytes, text.data());
  return text;
}

Index InputFile::number(Index offset, Index bytes) const {
  std::uint64_t value = 0;
  for (const char byte : text({offset, offset + bytes})) {
    value = value << 8 | static_cast<unsigned char>(byte);
  }
  return static_cast<Index>(std::min(value, std::uint64_t{1} << 60));
}

WritableFile::WritableFile(const fs::path& path)
    : descriptor_(open(path.c_str(), O_WRONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw_errno("open");
}

WritableFile::~WritableFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void WritableFile::write(Index offset, const void* data, Index bytes) const {
  for (Index done = 0; done < bytes;) {
    const Index count =
        pwrite(descriptor_, static_cast<const char*>(data) + done, bytes - done, offset + done);
    if (count < 0 && errno != EINTR) throw_errno("write");
    done += std::max<Index>(count, 0);
  }
}

void WritableFile::flush() const {
  if (fsync(descriptor_) != 0) throw_errno("write");
}

bool WritableFile::is_on_nfs() const {
#ifdef __linux__
  struct statfs system {};
  return fstatfs(descriptor_, &system) == 0 && system.f_type == NFS_SUPER_MAGIC;
#else
  return false;
#endif
}

OutputFile::OutputFile(const fs::path& target) {
  // Following links keeps them, and puts the temporary file where renaming is atomic.
  std::error_code failure;
  target_ = fs::weakly_canonical(fs::absolute(target), failure);
  if (failure) throw Error("cannot create: " + failure.message());
  if (fs::exists(target_) && !fs::is_regular_file(target_)) {
    throw Error("exists, and is not a regular file");
  }
  const std::string stem = ".sagitta-" + std::to_string(getpid()) + "-";
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = target_.parent_path() / (stem + std::to_string(attempt) + ".part");
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) throw_errno("create");
  }
}

OutputFile::~OutputFile() {
  if (!committed_) unlink(temporary_.c_str());
}

void OutputFile::append(std::string_view bytes) {
  write(appended_, bytes.data(), ssize(bytes));
  appended_ += ssize(bytes);
}

void OutputFile::commit() {
  flush();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) throw_errno("rename");
  committed_ = true;
}

}  // namespace sagitta::io
