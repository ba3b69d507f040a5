#pragma once

#include <bit>
#include <cstdint>

#include "sagitta/types.hpp"

namespace sagitta {

/// Stands for a list of integers where ranks compare their arguments.
class Hash {
 public:
  Hash& add(Index number) {
    state_ = (std::rotl(state_, 29) ^ static_cast<std::uint64_t>(number)) * 0x9e3779b97f4a7c15 + 1;
    return *this;
  }
  template <class List>
  Hash& add_all(const List& numbers) {
    for (const Index number : numbers) add(number);
    return add(std::ssize(numbers));
  }

  Index value() const { return static_cast<Index>(state_); }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace sagitta
