#include "mpi/mailboxes.hpp"

#include <utility>

namespace sagitta {
namespace {

Index in_whole_lines(Index bytes) { return round_up(bytes, 64); }

}  // namespace

Index BlockSizes::total(int rank) const {
  Index bytes = 0;
  for (int peer = 0; peer < ssize(first); ++peer)
    bytes += in_whole_lines(first[peer]) + (peer == rank ? 0 : in_whole_lines(second[peer]));
  return bytes;
}

Mailboxes::Mailboxes(const Communicator& comm, const BlockSizes& most, Use use) : comm_(&comm) {
  // A node fails by itself.
  comm.together([&] {
    if (use == Use::often) neighbours_ = Neighbours(comm, most.first, most.second);
  });
  comm.together([&] {
    const int ranks = comm.size();
    messages_.emplace(comm);
    is_remote_.assign(ranks, true);
    is_remote_[comm.rank()] = false;
    first_.resize(ranks);
    second_.resize(ranks);
    first_messages_.resize(ranks);
    second_messages_.resize(ranks);

    BlockSizes own = most;
    for (const auto& neighbour : neighbours_.all())
      own.first[neighbour.rank] = own.second[neighbour.rank] = 0;
    own.second[comm.rank()] = 0;
    memory_ = Buffer<std::byte>(own.total(comm.rank()));
    std::byte* next = memory_.data();
    for (int peer = 0; peer < ranks; ++peer)
      first_[peer] = std::exchange(next, next + in_whole_lines(own.first[peer]));
    for (int peer = 0; peer < ranks; ++peer)
      second_[peer] = std::exchange(next, next + in_whole_lines(own.second[peer]));
    second_[comm.rank()] = first_[comm.rank()];
    for (const auto& [rank, offered, borrowed] : neighbours_.all()) {
      is_remote_[rank] = false;
      first_[rank] = offered;
      second_[rank] = borrowed;
    }
  });
}

void Mailboxes::open() {
  neighbours_.arrive();
  neighbours_.await();
}

void Mailboxes::start(Way way, const BlockSizes& sizes) {
  neighbours_.arrive();
  const bool forward = way == Way::forward;
  for (const auto& neighbour : neighbours_.all()) {
    const Index bytes = (forward ? sizes.first : sizes.second)[neighbour.rank];
    sent_bytes += bytes;
    sent_messages += bytes > 0 ? 1 : 0;
  }
  const auto place = [&](const std::byte* block, Index bytes) {
    return Range{block - memory_.data(), block - memory_.data() + bytes};
  };
  for (int peer = 0; peer < comm_->size(); ++peer) {
    if (!is_remote_[peer]) continue;
    first_messages_[peer] = place(first_[peer], sizes.first[peer]);
    second_messages_[peer] = place(second_[peer], sizes.second[peer]);
  }
  messages_->start(memory_.data(), forward ? first_messages_ : second_messages_, memory_.data(),
                   forward ? second_messages_ : first_messages_);
}

void Mailboxes::finish() {
  messages_->finish();
  neighbours_.await();
}

}  // namespace sagitta
