#pragma once

#include <array>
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

}  // namespace sagitta
