#include "support/segment.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cinttypes>
#include <cstdio>

#include "support/range.hpp"

namespace sagitta {
namespace {

std::array<char, 64> path_of(Segment::Name name) {
  std::array<char, 64> path{};
  std::snprintf(path.data(), path.size(), "/sagitta-%" PRId64 "-%" PRId64, name[0], name[1]);
  return path;
}

Segment::Name new_name() {
  static std::atomic<Index> count = 0;
  return {getpid(), count++};
}

int create(Segment::Name name) {
  return shm_open(path_of(name).data(), O_RDWR | O_CREAT | O_EXCL, 0600);
}

/// Closes a descriptor at the end of a scope.
struct Closing {
  ~Closing() { close(descriptor); }
  int descriptor;
};

std::shared_ptr<std::byte> map(int descriptor, Index offset, Index bytes, int protection) {
  struct stat status {};
  // macOS rounds the size up to whole pages.
  if (fstat(descriptor, &status) != 0 || status.st_size < offset + bytes) return {};
  void* const memory = mmap(nullptr, bytes, protection, MAP_SHARED, descriptor, offset);
  if (memory == MAP_FAILED) return {};
  return {static_cast<std::byte*>(memory), [bytes](std::byte* start) { munmap(start, bytes); }};
}

/// A page that the system finds no room for only when it is touched would raise a signal, and so
/// would passing the limit on files. macOS has no posix_fallocate, and its segments lie in no file
/// system that could fill. It sets their size only once.
bool reserve(int descriptor, Index offset, Index bytes) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur < rlim_t(offset + bytes)) return false;
#ifdef __APPLE__
  return ftruncate(descriptor, offset + bytes) == 0;
#else
  return posix_fallocate(descriptor, offset, bytes) == 0;
#endif
}

}  // namespace

Segment::Segment(Index bytes) : name_(new_name()) {
  const int descriptor = bytes > 0 ? create(name_) : -1;
  if (descriptor < 0) return;
  const Closing closing{descriptor};
  const auto unlink_unless_mapped = [](Segment* self) {
    if (!self->memory_) shm_unlink(path_of(self->name_).data());
  };
  const std::unique_ptr<Segment, decltype(unlink_unless_mapped)> guard(this);
  if (reserve(descriptor, 0, bytes)) memory_ = map(descriptor, 0, bytes, PROT_READ | PROT_WRITE);
}

Segment::~Segment() {
  if (memory_) shm_unlink(path_of(name_).data());
}

std::shared_ptr<std::byte> Segment::open(Name name, Index bytes, Access access) {
  const bool writes = access == Access::write;
  const int descriptor = shm_open(path_of(name).data(), writes ? O_RDWR : O_RDONLY, 0);
  if (descriptor < 0) return {};
  const Closing closing{descriptor};
  return map(descriptor, 0, bytes, writes ? PROT_READ | PROT_WRITE : PROT_READ);
}

Arena::Arena() : name_(new_name()), descriptor_(create(name_)), has_name_(descriptor_ >= 0) {
  if (!has_name_) name_ = {};  // lest others open a stranger's
}

Arena::Arena(Segment::Name name)
    : name_(name), descriptor_(shm_open(path_of(name).data(), O_RDONLY, 0)) {}

Arena::~Arena() {
  drop_name();
  if (descriptor_ >= 0) close(descriptor_);
}

void Arena::drop_name() {
  if (has_name_) shm_unlink(path_of(name_).data());
  has_name_ = false;
}

Arena::Piece Arena::extend(Index bytes) {
  const Index offset = end_.fetch_add(round_up(bytes, sysconf(_SC_PAGESIZE)));
  if (descriptor_ < 0 || bytes == 0 || !reserve(descriptor_, offset, bytes)) return {};
  std::shared_ptr<std::byte> memory = map(descriptor_, offset, bytes, PROT_READ | PROT_WRITE);
  return {memory ? offset : -1, std::move(memory)};
}

std::shared_ptr<std::byte> Arena::piece(Index offset, Index bytes) const {
  return descriptor_ >= 0 && offset >= 0 ? map(descriptor_, offset, bytes, PROT_READ) : nullptr;
}

}  // namespace sagitta
