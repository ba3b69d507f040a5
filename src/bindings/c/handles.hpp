#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <utility>
#include <variant>
#include <vector>

#include "mpi/communicator.hpp"
#include "sagitta/domain.hpp"
#include "sagitta/points.hpp"
#include "sagitta/sagitta.h"
#include "sagitta/sphere.hpp"

namespace sagitta::c {

using Ranks = std::shared_ptr<const Communicator>;

/// What a handle stands for.
struct Entry {
  template <class Plan>
  Entry(Ranks ranks, Plan made) : comm(std::move(ranks)), plan(std::move(made)) {}

  /// For agreeing on what only the C interface can find wrong.
  Ranks comm;
  std::variant<SpherePlan, FloatSpherePlan, PointPlan, FloatPointPlan, DomainPlan> plan;
  // What a sphere's info points to.
  std::vector<sagitta_index_run> runs;
  std::vector<Index> ring_points;
  std::vector<double> latitudes;
  std::vector<double> weights;
  std::mutex mutex;

  /// Starts a collective call. A rank that freed its plan alone would leave the others waiting.
  template <class Check>
  void agree(const Check& check, bool frees = false) const {
    comm->agree(check, std::array{Index{frees}}, "whether to free the plan");
  }
};

/// An error with a status of its own.
class Failure : public Error {
 public:
  Failure(int status, const char* message) : Error(message), status_(status) {}
  int status() const { return status_; }

 private:
  int status_;
};

/// Throws unless the handle is alive. Ids are never used again, so a freed one is always noticed.
std::shared_ptr<Entry> find(sagitta_plan plan);
sagitta_plan enter(std::shared_ptr<Entry> entry);
void forget(sagitta_plan plan);
void require_mpi(bool is_usable);

/// Keeps the message of the exception in flight, and returns its status.
int report_exception() noexcept;

template <class Work>
int guarded(const Work& work) noexcept {
  try {
    work();
    return SAGITTA_SUCCESS;
  } catch (...) {
    return report_exception();
  }
}

/// Calls work(entry), while no other thread does.
template <class Work>
int with_entry(sagitta_plan handle, const Work& work) noexcept {
  return guarded([&] {
    const std::shared_ptr<Entry> entry = find(handle);
    require_mpi(entry->comm->is_alive());
    const std::scoped_lock turn(entry->mutex);
    work(*entry);
  });
}

/// Calls work(plan), for a plan on a grid of the sphere in either precision, or with `OrAtPoints`
/// also at scattered points.
template <bool OrAtPoints = false, class Work>
void on_sphere(const Entry& entry, const Work& work) {
  if (const auto* plan = std::get_if<SpherePlan>(&entry.plan)) return work(*plan);
  if (const auto* plan = std::get_if<FloatSpherePlan>(&entry.plan)) return work(*plan);
  if (std::holds_alternative<DomainPlan>(entry.plan))
    throw Error("this call needs the sphere, and the plan is for a plane domain");
  if constexpr (OrAtPoints) {
    if (const auto* plan = std::get_if<PointPlan>(&entry.plan)) return work(*plan);
    work(std::get<FloatPointPlan>(entry.plan));
  } else {
    throw Error("this call needs a grid, and the plan is for scattered points");
  }
}

inline void require_pointer(const void* pointer, const char* name, Index count = 1) {
  if (count < 0) throw Error(std::string("the count of the ") + name + " is negative");
  if (pointer == nullptr && count > 0)
    throw Error(std::string("the pointer to the ") + name + " is null");
}

inline void require_room(const void* result, Index count, Index needed) {
  require_pointer(result, "result", count);
  if (count == needed) return;
  throw Error("the result has " + std::to_string(needed) + " entries, and its array " +
              std::to_string(count));
}

/// Gives every rank a handle for the entry make(ranks), or else none of them.
template <class Make>
int create(sagitta_plan* handle, MPI_Comm comm, const Make& make) noexcept {
  sagitta_plan made{};
  const int status = guarded([&] {
    require_mpi(comm == MPI_COMM_SELF || mpi_is_running());
    build_together(comm, Options{}.message_limit, [&](const Ranks& ranks) {
      ranks->together([&] { require_pointer(handle, "handle"); });
      made = enter(make(ranks));
    });
  });
  if (status != SAGITTA_SUCCESS) forget(std::exchange(made, {}));
  if (handle != nullptr) *handle = made;
  return status;
}

}  // namespace sagitta::c
