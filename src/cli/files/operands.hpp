#pragma once

#include "cli/files/conversion.hpp"
#include "io/contents.hpp"

namespace sagitta::cli {

/// A scalar or a pair among the input's fields.
struct Operand {
  Role role = Role::scalar;
  /// A scalar has only the first.
  std::array<Index, 2> fields{-1, -1};
};

/// What the command takes each field for, in the order of their first fields. Only derive leaves
/// fields out. Throws if it needs a wind and finds none, or finds half of one.
std::vector<Operand> operands_of(const Arguments& arguments, const io::Contents& contents,
                                 io::Notes& notes);

}  // namespace sagitta::cli
