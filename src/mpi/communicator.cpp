#include "mpi/communicator.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <mutex>
#include <new>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "mpi/launcher.hpp"

namespace sagitta {
namespace {

/// An error that every rank of a communicator is throwing.
class AgreedError : public Error {
 public:
  AgreedError(const char* message, MPI_Comm comm) : Error(message), comm_(comm) {}
  MPI_Comm comm() const { return comm_; }

 private:
  MPI_Comm comm_;
};

/// Of a fixed size, so that ranks can agree on a failure when memory has run out.
using Message = std::array<char, 4096>;

Message to_message(std::string_view text) {
  Message message{};
  text.copy(message.data(), message.size() - 1);
  return message;
}

/// What `work` throws, unless the ranks of `comm` know already. A rank that fails before a nested
/// agreement joins it from the outer one, so the others must not agree a second time.
std::optional<Message> new_failure(Work work, MPI_Comm comm) {
  try {
    work();
    return std::nullopt;
  } catch (const AgreedError& error) {
    if (error.comm() == comm) throw;
    return to_message(error.what());
  } catch (const std::bad_alloc&) {
    return to_message("out of memory");
  } catch (const std::exception& error) {
    return to_message(error.what());
  } catch (...) {
    return to_message("an unknown exception was thrown");
  }
}

/// Gives a communicator another error handler while it lives.
class HandlerSwap {
 public:
  HandlerSwap(MPI_Comm comm, MPI_Errhandler handler) : comm_(comm) {
    check_mpi(MPI_Comm_get_errhandler(comm, &former_));
    check_mpi(MPI_Comm_set_errhandler(comm, handler));
  }
  HandlerSwap(const HandlerSwap&) = delete;
  HandlerSwap& operator=(const HandlerSwap&) = delete;
  ~HandlerSwap() {
    MPI_Comm_set_errhandler(comm_, former_);
    MPI_Errhandler_free(&former_);
  }

 private:
  MPI_Comm comm_;
  MPI_Errhandler former_{};
};

/// The first error on a lent communicator since this thread's last agreement.
thread_local int unchecked_status = MPI_SUCCESS;

// NOLINTNEXTLINE(readability-non-const-parameter): the type is MPI's
void note_status(MPI_Comm*, int* status, ...) {
  if (unchecked_status == MPI_SUCCESS) unchecked_status = *status;
}

/// MPI reports a bad handle to MPI_COMM_WORLD, or from version 4 to MPI_COMM_SELF, which abort by
/// default. Open MPI turns a bad handle of Fortran's into a null pointer, and may not check for it.
bool is_communicator(MPI_Comm comm) {
  if (comm == MPI_COMM_WORLD) return true;
  if (comm == MPI_Comm{}) return false;
  static std::mutex swapping;
  const std::scoped_lock lock(swapping);
  const HandlerSwap of_world(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
  const HandlerSwap of_self(MPI_COMM_SELF, MPI_ERRORS_RETURN);
  int ignored = 0;
  return MPI_Comm_test_inter(comm, &ignored) == MPI_SUCCESS;
}

void require_thread_level() {
  int level = MPI_THREAD_SINGLE;
  check_mpi(MPI_Query_thread(&level));
  if (level >= MPI_THREAD_SERIALIZED) return;
  int is_main = 0;
  check_mpi(MPI_Is_thread_main(&is_main));
  if (is_main != 0) return;
  throw Error(
      "a call from another thread than the one that started MPI needs at least "
      "MPI_THREAD_SERIALIZED");
}

MPI_Comm duplicate(MPI_Comm comm) {
  if (comm == MPI_COMM_SELF) return mpi_is_running() ? MPI_COMM_SELF : MPI_COMM_NULL;
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (finalised != 0) throw Error("MPI has been finalised");
  if (!mpi_is_running())
    throw Error("MPI is not initialised: call MPI_Init_thread first, or use MPI_COMM_SELF");
  if (comm == MPI_COMM_NULL) throw Error("the communicator is MPI_COMM_NULL");
  if (!is_communicator(comm))
    throw Error("the communicator's handle is not valid: it has been freed, or was never made");
  int joins_two_groups = 0;
  check_mpi(MPI_Comm_test_inter(comm, &joins_two_groups));
  if (joins_two_groups != 0) throw Error("the communicator is an intercommunicator");
  MPI_Comm copy = MPI_COMM_NULL;
  check_mpi(MPI_Comm_dup(comm, &copy));
  return copy;
}

}  // namespace

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw Error("MPI failed: " + std::string(text.data(), length));
}

bool mpi_is_running() {
  int initialised = 0;
  int finalised = 0;
  MPI_Initialized(&initialised);
  MPI_Finalized(&finalised);
  return initialised != 0 && finalised == 0;
}

Communicator::Communicator(MPI_Comm comm, Index message_limit)
    : Communicator(adopt(duplicate(comm), message_limit)) {
  together([&] {
    if (comm == MPI_COMM_WORLD) require_whole_world(size_);
    if (owns_handle()) require_thread_level();
    if (message_limit < Index{sizeof(Index)} || message_limit > std::numeric_limits<int>::max()) {
      throw Error("the message limit must be from 8 to 2147483647 bytes, not " +
                  std::to_string(message_limit));
    }
  });
  require_same({&message_limit, 1}, "the message limit");
}

Communicator Communicator::adopt(MPI_Comm comm, Index message_limit) {
  Communicator owner;
  owner.comm_ = comm;
  owner.message_limit_ = message_limit;
  if (!owner.owns_handle()) return owner;
  check_mpi(MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN));
  check_mpi(MPI_Comm_rank(comm, &owner.rank_));
  check_mpi(MPI_Comm_size(comm, &owner.size_));
  return owner;
}

Communicator::Communicator(Communicator&& other) noexcept { swap(other); }

Communicator& Communicator::operator=(Communicator&& other) noexcept {
  swap(other);
  return *this;
}

Communicator::~Communicator() {
  if (owns_handle() && mpi_is_running()) MPI_Comm_free(&comm_);
}

void Communicator::swap(Communicator& other) noexcept {
  std::swap(comm_, other.comm_);
  std::swap(rank_, other.rank_);
  std::swap(size_, other.size_);
  std::swap(message_limit_, other.message_limit_);
}

bool Communicator::has_ranks_of(const Communicator& other) const {
  if (size_ == 1 || other.size_ == 1) return size_ == other.size_;
  int likeness = MPI_UNEQUAL;
  check_mpi(MPI_Comm_compare(comm_, other.comm_, &likeness));
  return likeness != MPI_UNEQUAL;
}

bool Communicator::poll(Work work, std::span<const Index> values) const {
  std::optional<Message> failure = new_failure(work, comm_);
  if (const int status = std::exchange(unchecked_status, MPI_SUCCESS); status != MPI_SUCCESS)
    failure = new_failure([&] { check_mpi(status); }, comm_);
  if (size_ == 1) {
    if (failure) throw AgreedError(failure->data(), comm_);
    return true;
  }
  // The least of a value's complement is the complement of its largest.
  std::array<Index, 31> own{failure ? rank_ : size_};
  for (std::size_t i = 0; i < values.size(); ++i) {
    own.at(2 * i + 1) = values[i];
    own.at(2 * i + 2) = ~values[i];
  }
  std::array least = own;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, least.data(), least.size(), MPI_INT64_T, MPI_MIN, comm_));
  if (least[0] == size_) return least == own;

  Message message = failure.value_or(Message{});
  check_mpi(MPI_Bcast(message.data(), message.size(), MPI_CHAR, static_cast<int>(least[0]), comm_));
  throw AgreedError(message.data(), comm_);
}

void Communicator::together(Work work) const { poll(work, {}); }

void Communicator::require_same(std::span<const Index> values, std::string_view what) const {
  Index count = std::ssize(values);
  broadcast(std::as_writable_bytes(std::span(&count, 1)), 0);
  bool same = count == std::ssize(values);
  std::array<Index, 64> buffer{};
  for (Index done = 0; done < count; done += std::ssize(buffer)) {
    const auto first = std::span(buffer).first(std::min<Index>(std::ssize(buffer), count - done));
    if (rank_ == 0) std::copy_n(values.begin() + done, first.size(), first.begin());
    broadcast(std::as_writable_bytes(first), 0);
    same = same && std::equal(first.begin(), first.end(), values.begin() + done);
  }
  together([&] {
    if (same) return;
    throw Error("ranks 0 and " + std::to_string(rank_) + " disagree on " + std::string(what));
  });
}

void Communicator::agree(Work work, std::span<const Index> values, std::string_view what) const {
  const auto checks = [&] {
    if (owns_handle()) require_thread_level();
    work();
  };
  if (poll(checks, values)) return;
  require_same(values, what);
  throw AgreedError(("the ranks disagree on " + std::string(what)).c_str(), comm_);
}

std::optional<Communicator> Communicator::split(int colour) const {
  together([] {});
  if (!owns_handle())
    return colour < 0 ? std::nullopt : std::optional(adopt(comm_, message_limit_));
  MPI_Comm part = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split(comm_, colour < 0 ? MPI_UNDEFINED : colour, rank_, &part));
  if (part == MPI_COMM_NULL) return std::nullopt;
  return adopt(part, message_limit_);
}

void Communicator::broadcast(std::span<std::byte> bytes, int root) const {
  together([] {});
  for (Index done = 0; owns_handle() && done < std::ssize(bytes); done += message_limit_) {
    const auto count = static_cast<int>(std::min(message_limit_, std::ssize(bytes) - done));
    check_mpi(MPI_Bcast(&bytes[done], count, MPI_BYTE, root, comm_));
  }
}

void Communicator::reduce(std::span<Index> values, MPI_Op operation) const {
  together([] {});
  const Index at_once = message_limit_ / Index{sizeof(Index)};
  for (Index done = 0; size_ > 1 && done < std::ssize(values); done += at_once) {
    const auto count = static_cast<int>(std::min(at_once, std::ssize(values) - done));
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &values[done], count, MPI_INT64_T, operation, comm_));
  }
}

std::vector<std::vector<Index>> Communicator::from_all(std::span<const Index> values) const {
  // Each rank fills its own part of zeros, which keeps to the message limit as a gather would not.
  std::vector<Index> ends;
  together([&] { ends.resize(size_); });
  ends[rank_] = std::ssize(values);
  reduce(ends, MPI_SUM);
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Index> joined;
  together([&] { joined.resize(ends.back()); });
  std::copy_backward(values.begin(), values.end(), joined.begin() + ends[rank_]);
  reduce(joined, MPI_SUM);
  std::vector<std::vector<Index>> lists;
  together([&] {
    for (int rank = 0; rank < size_; ++rank) {
      lists.emplace_back(joined.begin() + (rank > 0 ? ends[rank - 1] : 0),
                         joined.begin() + ends[rank]);
    }
  });
  return lists;
}

Communicator Communicator::node() const {
  together([] {});
  MPI_Comm handle = comm_;
  if (owns_handle())
    check_mpi(MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &handle));
  return adopt(handle, message_limit_);
}

// A new communicator inherits its parent's handler, which lives as long as any has it.
void Communicator::lend(Work work) const {
  MPI_Errhandler noting{};
  check_mpi(MPI_Comm_create_errhandler(note_status, &noting));
  const HandlerSwap swapped(comm_, noting);
#ifdef MPICH_VERSION
  // Its MPI_Comm_create, which BLACS calls, passes no handler on. Errors then go to one of these.
  const HandlerSwap of_world(MPI_COMM_WORLD, noting);
  const HandlerSwap of_self(MPI_COMM_SELF, noting);
#endif
  MPI_Errhandler_free(&noting);
  work();
}

}  // namespace sagitta
