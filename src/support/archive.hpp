#pragma once

#include <cstring>
#include <type_traits>
#include <vector>

#include "support/range.hpp"
#include "support/team.hpp"

namespace sagitta {

// A structure travels between the ranks of one program as bytes. It lists its members once, in
// `template <class Archive> void members(Archive&)`, which serves both directions.

class Packer {
 public:
  template <class... Items>
  void operator()(Items&... items) {
    (put(items), ...);
  }

  Bytes take() { return std::move(bytes_); }

 private:
  template <class T>
  void put(T& item) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      append(&item, 1);
    } else {
      item.members(*this);
    }
  }

  template <class T>
  void put(std::vector<T>& items) {
    Index count = ssize(items);
    put(count);
    if constexpr (std::is_trivially_copyable_v<T>) {
      append(items.data(), count);
    } else {
      for (T& item : items) put(item);
    }
  }

  template <class T>
  void append(const T* items, Index count) {
    if (count == 0) return;
    const std::size_t end = bytes_.size();
    bytes_.resize(end + count * sizeof(T));
    std::memcpy(&bytes_[end], items, count * sizeof(T));
  }

  Bytes bytes_;
};

class Unpacker {
 public:
  explicit Unpacker(const Bytes& bytes) : next_(bytes.data()) {}

  template <class... Items>
  void operator()(Items&... items) {
    (get(items), ...);
  }

 private:
  template <class T>
  void get(T& item) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      extract(&item, 1);
    } else {
      item.members(*this);
    }
  }

  template <class T>
  void get(std::vector<T>& items) {
    Index count = 0;
    get(count);
    items.resize(count);
    if constexpr (std::is_trivially_copyable_v<T>) {
      if (count > 0) extract(items.data(), count);
    } else {
      for (T& item : items) get(item);
    }
  }

  template <class T>
  void extract(T* items, Index count) {
    std::memcpy(items, next_, count * sizeof(T));
    next_ += count * sizeof(T);
  }

  const std::byte* next_;
};

/// Team::share for tasks that return a structure.
template <class Task>
auto share(const Team& team, Index count, const Task& task) {
  std::vector<Bytes> packed = team.share(count, [&](Index i) {
    auto result = task(i);
    Packer pack;
    pack(result);
    return pack.take();
  });
  std::vector<decltype(task(0))> results;
  team.each([&] {
    results.resize(count);
    parallel_for(count, team.threads(), [&](Index i, int) {
      const Bytes bytes = std::move(packed[i]);
      Unpacker{bytes}(results[i]);
    });
  });
  return results;
}

}  // namespace sagitta
