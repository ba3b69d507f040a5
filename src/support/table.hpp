#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "support/buffer.hpp"

namespace sagitta {

/// Memory that is written once, and holds no pointers. So the ranks of a node can share it.
struct Table {
  enum class Home {
    /// Another rank's equal copy may still replace it.
    loose,
    /// This rank has made room for it, and other ranks may read it there.
    own,
    borrowed,
  };

  Table() = default;
  explicit Table(Index size, Home where = Home::loose)
      : Table({static_cast<std::byte*>(allocate_aligned(size)), std::free}, size, where) {}
  Table(std::shared_ptr<std::byte> start, Index size, Home where)
      : memory(std::move(start)), bytes(size), home(where) {}

  /// What lies so many bytes from the start.
  template <class T>
  T* as(Index offset = 0) const {
    return reinterpret_cast<T*>(memory.get() + offset);
  }

  std::shared_ptr<std::byte> memory;
  Index bytes = 0;
  Home home = Home::loose;
};

using Tables = std::vector<Table*>;

/// How to make a table whose size is known in advance.
struct TableRecipe {
  /// Tables with the same key and size are equal, on any rank.
  Index key;
  Index bytes;
  /// `fill` may read the tables of earlier stages.
  int stage;
  /// Hands over the memory, before any table is filled.
  std::function<void(Table)> keep;
  /// If ranks share the table, only one of them calls it.
  std::function<void()> fill;
};

using TableMaker = std::function<void(std::span<const TableRecipe>)>;

/// Makes tables for this rank alone.
TableMaker private_tables(int threads);

}  // namespace sagitta
