#pragma once

#include <bit>
#include <string>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"

namespace sagitta::io {

/// How a type's name starts if its bytes are in this machine's order.
inline constexpr char kNativeOrder = std::endian::native == std::endian::little ? '<' : '>';

/// The Python dictionary that describes a .npy file's array.
struct NpyHeader {
  std::string type;  ///< such as "<f8"
  bool fortran_order = false;
  std::vector<Index> shape;

  static NpyHeader parse(std::string_view dictionary);
  /// All that comes before the data in a file of version 1.0.
  std::string preamble() const;
  bool operator==(const NpyHeader&) const = default;
};

/// As Python prints a tuple.
std::string shape_text(const std::vector<Index>& shape);

}  // namespace sagitta::io
