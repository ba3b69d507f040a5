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

/// Team::share for tasks that return a structure. task(i) is whole, and task(i, team) divisible.
template <class Task>
auto share(const Team& team, Index count, const Task& task) {
  constexpr bool is_whole = std::is_invocable_v<Task, Index>;
  constexpr Team::Grain grain = is_whole ? Team::Grain::whole : Team::Grain::divisible;
  const auto compute = [&](Index i, [[maybe_unused]] const Team& part) {
    if constexpr (is_whole) {
      return task(i);
    } else {
      return task(i, part);
    }
  };
  std::vector<decltype(compute(0, team))> results(count);
  if (team.ranks() > 1) {
    std::vector<Bytes> packed = team.share(count, grain, [&](Index i, const Team& part) {
      auto result = compute(i, part);
      Packer pack;
      pack(result);
      return pack.take();
    });
    team.run(count, Team::Grain::whole, [&](Index i, const Team&) {
      const Bytes bytes = std::move(packed[i]);
      Unpacker{bytes}(results[i]);
    });
  } else if (team.threads() > 1) {
    team.run(count, grain, [&](Index i, const Team& part) { results[i] = compute(i, part); });
  } else {
    // The smallest merges come here, and take less time than a parallel region.
    for (Index i = 0; i < count; ++i) results[i] = compute(i, team);
  }
  return results;
}

/// The lists, one after another.
template <class T>
std::vector<T> concatenated(std::vector<std::vector<T>> lists) {
  if (lists.size() == 1) return std::move(lists.front());
  std::vector<T> all;
  for (const std::vector<T>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// Shares a range in bands, and joins the lists that task(band) returns. The bands do not depend on
/// the team.
template <class Task>
auto share_bands(const Team& team, Range all, const Task& task) {
  constexpr Index width = 64;
  return concatenated(share(team, ceil_div(all.size(), width), [&](Index i) {
    return task(overlap(all, {all.begin + i * width, all.begin + (i + 1) * width}));
  }));
}

/// The list of item(i), for items that each take about a microsecond.
template <class Item>
auto share_items(const Team& team, Range all, const Item& item) {
  return share_bands(team, all, [&](Range band) {
    std::vector<decltype(item(0))> items;
    items.reserve(band.size());
    for (Index i = band.begin; i < band.end; ++i) items.push_back(item(i));
    return items;
  });
}

}  // namespace sagitta
