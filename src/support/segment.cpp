#include "support/segment.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cinttypes>
#include <cstdio>

namespace sagitta {
namespace {

std::array<char, 64> path_of(Segment::Name name) {
  std::array<char, 64> path{};
  std::snprintf(path.data(), path.size(), "/sagitta-%" PRId64 "-%" PRId64, name[0], name[1]);
  return path;
}

/// Closes the descriptor.
std::shared_ptr<std::byte> map(int descriptor, Index bytes, int protection, bool is_sound) {
  void* const memory =
      is_sound ? mmap(nullptr, bytes, protection, MAP_SHARED, descriptor, 0) : MAP_FAILED;
  close(descriptor);
  if (memory == MAP_FAILED) return {};
  return {static_cast<std::byte*>(memory), [bytes](std::byte* start) { munmap(start, bytes); }};
}

/// A page that the system finds no room for only when it is touched would raise a signal. macOS has
/// no posix_fallocate, and its segments lie in no file system that could fill.
bool reserve(int descriptor, Index bytes) {
#ifdef __APPLE__
  return ftruncate(descriptor, bytes) == 0;
#else
  return posix_fallocate(descriptor, 0, bytes) == 0;
#endif
}

}  // namespace

Segment::Segment(Index bytes) {
  static std::atomic<Index> count = 0;
  name_ = {getpid(), count++};
  // Passing the limit on files would raise a signal.
  rlimit limit{};
  if (bytes == 0 || getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur < rlim_t(bytes)) return;
  const int descriptor = shm_open(path_of(name_).data(), O_RDWR | O_CREAT | O_EXCL, 0600);
  if (descriptor < 0) return;
  const auto unlink_unless_mapped = [](Segment* self) {
    if (!self->memory_) shm_unlink(path_of(self->name_).data());
  };
  const std::unique_ptr<Segment, decltype(unlink_unless_mapped)> guard(this);
  memory_ = map(descriptor, bytes, PROT_READ | PROT_WRITE, reserve(descriptor, bytes));
}

Segment::~Segment() {
  if (memory_) shm_unlink(path_of(name_).data());
}

std::shared_ptr<std::byte> Segment::open(Name name, Index bytes, Access access) {
  const bool writes = access == Access::write;
  const int descriptor = shm_open(path_of(name).data(), writes ? O_RDWR : O_RDONLY, 0);
  if (descriptor < 0) return {};
  struct stat status {};
  // macOS rounds the size up to whole pages.
  return map(descriptor, bytes, writes ? PROT_READ | PROT_WRITE : PROT_READ,
             fstat(descriptor, &status) == 0 && status.st_size >= bytes);
}

}  // namespace sagitta
