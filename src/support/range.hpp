#pragma once

#include <algorithm>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta {

using std::ssize;

/// The indices begin ... end - 1.
struct Range {
  Index begin = 0;
  Index end = 0;

  Index size() const { return end - begin; }
  bool empty() const { return end <= begin; }
  bool contains(Index i) const { return begin <= i && i < end; }
  bool operator==(const Range&) const = default;
};

inline Range overlap(Range a, Range b) {
  const Index begin = std::max(a.begin, b.begin);
  return {begin, std::max(begin, std::min(a.end, b.end))};
}

/// One of `parts` nearly equal parts of a range.
inline Range part_of(Range whole, Index part, Index parts) {
  return {whole.begin + whole.size() * part / parts,
          whole.begin + whole.size() * (part + 1) / parts};
}

inline std::vector<Index> indices(Range range) {
  std::vector<Index> all(range.size());
  std::iota(all.begin(), all.end(), range.begin);
  return all;
}

/// items[i] for each index.
template <class T>
std::vector<T> pick(const std::vector<T>& items, std::span<const Index> indices) {
  std::vector<T> picked;
  picked.reserve(indices.size());
  for (const Index i : indices) picked.push_back(items[i]);
  return picked;
}

/// The place of an item in the list, which gets it at its end if it is new.
template <class T>
Index index_in(std::vector<T>& list, const T& item) {
  const Index index = std::ranges::find(list, item) - list.begin();
  if (index == ssize(list)) list.push_back(item);
  return index;
}

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return ceil_div(a, multiple) * multiple; }

}  // namespace sagitta
