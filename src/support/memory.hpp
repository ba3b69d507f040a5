#pragma once

#include <string>

#include "sagitta/types.hpp"

namespace sagitta {

// Limits are in bytes. Where there is none, they are the largest Index.

/// What the processes of a node can use together: physical memory, or the control group's limit.
Index memory_limit();

/// What this process can map: RLIMIT_AS and RLIMIT_DATA.
Index address_space_limit();

/// Gives the system back what malloc keeps of freed memory, where it can be asked to.
void return_free_memory();

/// Such as "512 B" or "1.2 GB", in powers of 1000.
std::string format_bytes(double bytes);

}  // namespace sagitta
