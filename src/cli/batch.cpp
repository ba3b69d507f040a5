#include "cli/batch.hpp"

#include "cli/collectives.hpp"

namespace sagitta::cli {

Batch::Batch(const Communicator& world, Index capacity, Index part_size, Index message_limit)
    : world_(world), longest_message_(message_limit / Index{sizeof(double)}) {
  Index end = 0;
  for (const Index size : from_each_rank(world, part_size)) {
    parts_.push_back({end, end + size});
    end += size;
  }
  stride_ = world.rank() == 0 ? end : part_size;
  world.together([&] { data_ = Buffer<double>(capacity * stride_); });
}

void Batch::move(Index fields, bool from_root) const {
  const bool sending = from_root == (world_.rank() == 0);
  const auto exchange_with = [&](int peer, Range place) {
    for (Index field = 0; field < fields; ++field) {
      for (Index first = place.begin; first < place.end; first += longest_message_) {
        double* data = data_.data() + field * stride_ + first;
        const auto count = static_cast<int>(std::min(longest_message_, place.end - first));
        check_mpi(
            sending ? MPI_Send(data, count, MPI_DOUBLE, peer, 0, world_.get())
                    : MPI_Recv(data, count, MPI_DOUBLE, peer, 0, world_.get(), MPI_STATUS_IGNORE));
      }
    }
  };
  if (world_.rank() != 0) return exchange_with(0, {0, stride_});
  for (int rank = 1; rank < world_.size(); ++rank) exchange_with(rank, parts_[rank]);
}

}  // namespace sagitta::cli
