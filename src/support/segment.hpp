#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "sagitta/types.hpp"

namespace sagitta {

/// POSIX shared memory. Unlike an MPI window, it is freed without the other ranks and may outlive
/// MPI. Its name goes with this object, and its memory with the last pointer to it.
class Segment {
 public:
  /// The process that made it, and a count.
  using Name = std::array<Index, 2>;

  /// Its memory is null if the system has no room for it.
  explicit Segment(Index bytes);
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;
  ~Segment();

  Name name() const { return name_; }
  std::byte* data() const { return memory_.get(); }

  enum class Access { read, write };

  /// Any process's segment. Null if it cannot be had.
  static std::shared_ptr<std::byte> open(Name name, Index bytes, Access access = Access::read);

 private:
  Name name_;
  std::shared_ptr<std::byte> memory_;
};

/// Shared memory that starts empty, and that its owner extends piece by piece. Others open it
/// at once. So it needs no name while it fills, and a job that is killed leaves nothing behind.
class Arena {
 public:
  /// A new one, or another process's. If that fails, so does every later request.
  Arena();
  explicit Arena(Segment::Name name);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  Segment::Name name() const { return name_; }
  /// For the owner, once all others have opened it.
  void drop_name();

  struct Piece {
    Index offset = -1;
    std::shared_ptr<std::byte> memory;
  };
  /// For any of the owner's threads. It is null, at the offset -1, if the system has no room.
  Piece extend(Index bytes);
  /// A piece, to read. Null if it cannot be had. All pieces outlive this object.
  std::shared_ptr<std::byte> piece(Index offset, Index bytes) const;

 private:
  Segment::Name name_;
  int descriptor_;
  bool has_name_ = false;
  std::atomic<Index> end_ = 0;
};

}  // namespace sagitta
