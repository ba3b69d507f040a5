#pragma once

#include <mpi.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "sagitta/types.hpp"
#include "support/work.hpp"

namespace sagitta {

/// Turns the status of an MPI call into an Error.
void check_mpi(int status);

/// Whether MPI has been initialised and not yet finalised.
bool mpi_is_running();

/// Owns an MPI communicator whose errors return. All but the accessors are collective, and start
/// with an *agreement*: a reduction that tells every rank whether any has failed. A rank that
/// throws between two of them does that reduction in the `together` around it, so nobody waits for
/// ever.
///
/// MPI_COMM_SELF is not duplicated, and its collectives never call MPI. So any thread may use it,
/// and MPI need not be running.
class Communicator {
 public:
  /// Duplicates `comm`. No message of data will be longer than `message_limit` bytes, which is
  /// from 8 to 2^31 - 1 and the same on all ranks.
  explicit Communicator(MPI_Comm comm, Index message_limit);
  Communicator(Communicator&& other) noexcept;
  Communicator& operator=(Communicator&& other) noexcept;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm get() const { return comm_; }
  Index message_limit() const { return message_limit_; }
  bool uses_mpi() const { return comm_ != MPI_COMM_NULL; }
  /// False once the MPI that it uses has been finalised.
  bool is_alive() const { return !uses_mpi() || mpi_is_running(); }
  void require_alive() const {
    if (!is_alive()) throw Error("the plan has outlived MPI, which has been finalised");
  }
  /// Whether both have the same ranks, in any order.
  bool has_ranks_of(const Communicator& other) const;

  /// Runs local work. If it throws on any rank, all throw an Error with the message of the lowest
  /// rank that failed. Calls nest: `work` may call `together` and `require_same`, as long as it
  /// lets their errors pass.
  void together(Work work) const;

  /// Throws on all ranks unless they hold the same values.
  void require_same(std::span<const Index> values, std::string_view what) const;

  /// `together` and then `require_same` on up to 15 values, in one reduction. Every call of the API
  /// starts with this, so ranks that are in different calls find that out.
  void agree(Work work, std::span<const Index> values, std::string_view what) const;

  /// The ranks with this colour, in their present order. A negative colour joins none.
  std::optional<Communicator> split(int colour) const;

  /// Copies the bytes of rank `root` to all others.
  void broadcast(std::span<std::byte> bytes, int root) const;

  /// Replaces each value by its reduction over the ranks.
  void reduce(std::span<Index> values, MPI_Op operation) const;

  /// Every rank's list.
  std::vector<std::vector<Index>> from_all(std::span<const Index> values) const;

  /// The ranks that share memory with this one.
  Communicator node() const;

  /// Calls a library that makes its own communicators from `get()`, and checks no MPI status. An
  /// error on any of them fails the calling thread's next agreement. On a duplicate, so does one
  /// after `work` has returned.
  void lend(Work work) const;

 private:
  Communicator() = default;
  /// Takes ownership of any handle but MPI_COMM_SELF. The null one stands for a lone rank without
  /// MPI.
  static Communicator adopt(MPI_Comm comm, Index message_limit);
  bool owns_handle() const { return uses_mpi() && comm_ != MPI_COMM_SELF; }
  /// Throws if `work` does on any rank. Returns whether all ranks have the same values.
  bool poll(Work work, std::span<const Index> values) const;
  void swap(Communicator& other) noexcept;

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  Index message_limit_ = 0;
};

/// Calls make(a duplicate of `comm`, which it may keep) within an agreement of that duplicate.
template <class Make>
void build_together(MPI_Comm comm, Index message_limit, const Make& make) {
  Communicator own(comm, message_limit);
  std::shared_ptr<std::optional<Communicator>> kept;
  own.together([&] { kept = std::make_shared<std::optional<Communicator>>(); });
  const std::shared_ptr<const Communicator> shared(kept, &kept->emplace(std::move(own)));
  shared->together([&] { make(shared); });
}

}  // namespace sagitta
