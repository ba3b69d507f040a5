#pragma once

#include <map>
#include <span>
#include <string>

#include "cli/arguments.hpp"

namespace sagitta::cli {

/// The bytes a second that one thread reads and writes, together, when it copies one half of this
/// memory to the other in the faster of two ways.
double copy_rate(std::span<std::byte> memory);

/// One thread's rates.
struct Rates {
  double flops;
  double bytes;
};

/// The least seconds in which one thread could run each stage of the timed synthesis and analysis:
/// its flops at the peak, or the bytes that it must take from or give to large arrays, whichever is
/// longer. `flops` are those of one field.
StageSeconds stage_limits(const Arguments& arguments, const std::map<std::string, double>& flops,
                          Rates rates);

}  // namespace sagitta::cli
