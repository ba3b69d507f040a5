#include "parallel/all_to_all.hpp"

#include "parallel/distribution.hpp"

namespace sagitta {

// Each round moves the next piece of every block. Ranks start with different peers, so that they do
// not all send to the same one.
void AllToAll::exchange(const std::byte* from, std::span<const Range> outgoing, std::byte* to,
                        std::span<const Range> incoming) {
  const int rank = comm_->rank();
  const int ranks = comm_->size();
  const Index longest = std::max(largest_size(outgoing), largest_size(incoming));
  for (Index done = 0; done < longest; done += comm_->message_limit()) {
    int pending = 0;
    const auto start = [&](const auto& transfer, auto* memory, std::span<const Range> blocks,
                           int peer) {
      const Index bytes = std::min(comm_->message_limit(), blocks[peer].size() - done);
      if (bytes <= 0) return;
      check_mpi(transfer(memory + blocks[peer].begin + done, static_cast<int>(bytes), MPI_BYTE,
                         peer, 0, comm_->get(), &requests_[pending++]));
    };
    for (int step = 1; step < ranks; ++step)
      start(MPI_Irecv, to, incoming, (rank + ranks - step) % ranks);
    for (int step = 1; step < ranks; ++step)
      start(MPI_Isend, from, outgoing, (rank + step) % ranks);
    check_mpi(MPI_Waitall(pending, requests_.data(), MPI_STATUSES_IGNORE));
  }
}

}  // namespace sagitta
