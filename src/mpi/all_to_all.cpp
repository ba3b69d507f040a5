#include "mpi/all_to_all.hpp"

#include <utility>

#include "plan/distribution.hpp"

namespace sagitta {

// A probe that finds nothing must make progress, and no rank sends to itself.
void let_messages_move(const Communicator& comm) {
  int found = 0;
  if (comm.size() > 1) check_mpi(MPI_Iprobe(comm.rank(), 0, comm.get(), &found, MPI_STATUS_IGNORE));
}

void AllToAll::start(const std::byte* from, std::span<const Range> outgoing, std::byte* to,
                     std::span<const Range> incoming) {
  from_ = from;
  to_ = to;
  outgoing_ = outgoing;
  incoming_ = incoming;
  post(0);
}

void AllToAll::progress() {
  if (pending_ == 0) return let_messages_move(*comm_);
  int complete = 0;
  check_mpi(MPI_Testall(pending_, requests_.data(), &complete, MPI_STATUSES_IGNORE));
  if (complete != 0) pending_ = 0;
}

// Each round moves the next piece of every block.
void AllToAll::finish() {
  if (comm_->size() == 1) return;
  const Index longest = std::max(largest_size(outgoing_), largest_size(incoming_));
  for (Index done = comm_->message_limit();; done += comm_->message_limit()) {
    check_mpi(MPI_Waitall(std::exchange(pending_, 0), requests_.data(), MPI_STATUSES_IGNORE));
    if (done >= longest) return;
    post(done);
  }
}

// Ranks start with different peers, so that they do not all send to the same one.
void AllToAll::post(Index done) {
  const int rank = comm_->rank();
  const int ranks = comm_->size();
  const auto begin = [&](const auto& transfer, auto* memory, std::span<const Range> blocks,
                         int peer) {
    const Index bytes = std::min(comm_->message_limit(), blocks[peer].size() - done);
    if (bytes <= 0) return Index{0};
    check_mpi(transfer(memory + blocks[peer].begin + done, static_cast<int>(bytes), MPI_BYTE, peer,
                       0, comm_->get(), &requests_[pending_++]));
    return bytes;
  };
  for (int step = 1; step < ranks; ++step)
    begin(MPI_Irecv, to_, incoming_, (rank + ranks - step) % ranks);
  const int receipts = pending_;
  for (int step = 1; step < ranks; ++step)
    sent_bytes += begin(MPI_Isend, from_, outgoing_, (rank + step) % ranks);
  sent_messages += pending_ - receipts;
}

}  // namespace sagitta
