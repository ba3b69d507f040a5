#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <variant>
#include <vector>

#include "parallel/communicator.hpp"
#include "sagitta/sagitta.h"
#include "sagitta/sphere.hpp"

namespace sagitta::c {

/// What a handle stands for.
struct Entry {
  /// For agreeing on what only the C interface can find wrong.
  Communicator comm;
  std::variant<SpherePlan, FloatSpherePlan> plan;
  std::vector<sagitta_point_run> runs;
  std::vector<Index> ring_points;
  std::vector<double> latitudes;
  std::vector<double> weights;
  std::mutex mutex = {};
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
void require_mpi();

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

inline void require_pointer(const void* pointer, const char* name, Index count = 1) {
  if (count < 0) throw Error(std::string("the count of the ") + name + " is negative");
  if (pointer == nullptr && count > 0)
    throw Error(std::string("the pointer to the ") + name + " is null");
}

}  // namespace sagitta::c
