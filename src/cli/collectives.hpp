#pragma once

#include <span>
#include <vector>

#include "mpi/communicator.hpp"

namespace sagitta::cli {

// Each function starts with Communicator::together. A rank that has thrown reaches the same
// reduction from main, so the others learn of its error instead of waiting for it.

template <class Work>
void on_root(const Communicator& world, const Work& work) {
  world.together([&] {
    if (world.rank() == 0) work();
  });
}

template <class T>
void broadcast_from(int root, const Communicator& world, std::vector<T>& values) {
  Index size = std::ssize(values);
  world.broadcast(std::as_writable_bytes(std::span(&size, 1)), root);
  world.together([&] { values.resize(size); });
  world.broadcast(std::as_writable_bytes(std::span(values)), root);
}

/// Rank 0's `value`, on all ranks.
template <class T>
T from_root(const Communicator& world, T value) {
  world.broadcast(std::as_writable_bytes(std::span(&value, 1)), 0);
  return value;
}

/// Every rank's `value`, in rank order, on all ranks.
template <class T>
std::vector<T> from_each_rank(const Communicator& world, const T& value) {
  std::vector<T> values;
  world.together([&] { values.resize(world.size()); });
  check_mpi(
      MPI_Allgather(&value, sizeof(T), MPI_BYTE, values.data(), sizeof(T), MPI_BYTE, world.get()));
  return values;
}

inline void sum_over_ranks(const Communicator& world, std::span<double> values) {
  world.together([] {});
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                          MPI_SUM, world.get()));
}

}  // namespace sagitta::cli
