#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "support/buffer.hpp"

namespace sagitta {

/// Memory that is written once. After that, another process's equal copy can replace it.
struct Table {
  Table() = default;
  explicit Table(Index size)
      : memory(static_cast<std::byte*>(allocate_aligned(size)), std::free), bytes(size) {}

  template <class T>
  explicit Table(const std::vector<T>& items) : Table(std::ssize(items) * Index{sizeof(T)}) {
    std::uninitialized_copy(items.begin(), items.end(), as<T>());
  }

  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(memory.get());
  }

  std::shared_ptr<std::byte> memory;
  Index bytes = 0;
};

using Tables = std::vector<Table*>;

}  // namespace sagitta
