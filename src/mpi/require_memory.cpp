#include "mpi/require_memory.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "support/memory.hpp"

namespace sagitta {

void require_memory(const Communicator& comm, double bytes, std::string_view what) {
  // More than any node has, and little enough that the sum cannot overflow.
  constexpr double petabyte = 1e15;
  auto sum = static_cast<Index>(std::fmin(bytes, petabyte));
  comm.node().reduce({&sum, 1}, MPI_SUM);
  comm.together([&] {
    const auto require = [&](double need, Index limit, const char* where) {
      if (need <= static_cast<double>(limit)) return;
      throw Error(std::string(what) + " needs " + format_bytes(need) + " of memory on " + where +
                  " " + format_bytes(static_cast<double>(limit)));
    };
    require(std::max(bytes, static_cast<double>(sum)), memory_limit(), "a node that has");
    require(bytes, address_space_limit(), "a rank whose ulimit is");
  });
}

}  // namespace sagitta
