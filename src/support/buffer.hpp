#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

#include "sagitta/types.hpp"

namespace sagitta {

/// Uninitialised memory aligned to a cache line, on huge pages where the system has them.
/// Throws std::bad_alloc. Release it with std::free.
void* allocate_aligned(Index bytes);

/// A large uninitialised array of trivial elements.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size)
      : data_(static_cast<T*>(allocate_aligned(size * Index{sizeof(T)}))), size_(size) {}

  T* data() const { return data_.get(); }
  Index size() const { return size_; }
  T& operator[](Index i) const { return data_.get()[i]; }

 private:
  struct Free {
    void operator()(T* data) const { std::free(data); }
  };
  std::unique_ptr<T, Free> data_;
  Index size_ = 0;
};

}  // namespace sagitta
