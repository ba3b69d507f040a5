#include "bindings/c/handles.hpp"

#include <map>
#include <string_view>

#include "bindings/c/convert.hpp"
#include "support/range.hpp"

namespace sagitta::c {
namespace {

struct Registry {
  std::mutex mutex;
  std::map<Index, std::shared_ptr<Entry>> entries;
  Index last_id = 0;
};

Registry& registry() {
  static Registry one;
  return one;
}

thread_local std::array<char, 1024> last_message{};

template <class Plan>
std::shared_ptr<Entry> sphere_entry(const Ranks& ranks, Plan plan) {
  const Grid grid = plan.grid();
  const std::vector runs(plan.points().begin(), plan.points().end());
  auto entry = std::make_shared<Entry>(ranks, std::move(plan));
  for (const auto [first, count] : runs) entry->runs.push_back({first, count});
  for (Index ring = 0; ring < grid.rings(); ++ring)
    entry->ring_points.push_back(grid.ring_points(ring));
  entry->latitudes = grid.latitudes();
  entry->weights = grid.weights();
  return entry;
}

/// Converting a handle is itself an MPI call.
MPI_Comm from_fortran(MPI_Fint comm) {
  return mpi_is_running() ? MPI_Comm_f2c(comm) : MPI_COMM_NULL;
}

void read_options(const sagitta_options* given, Options& choices, Layout& layout) {
  if (given == nullptr) return;
  choices = options_of(*given);
  layout = layout_of(*given);
}

int free_plan(sagitta_plan* plan, bool waits_for_others) {
  return guarded([&] {
    if (plan == nullptr || plan->id == 0) return;
    const std::shared_ptr<Entry> entry = find(*plan);
    if (waits_for_others && entry->comm->is_alive()) {
      const std::scoped_lock turn(entry->mutex);
      entry->agree([] {}, true);
    }
    forget(std::exchange(*plan, {}));
  });
}

}  // namespace

sagitta_plan enter(std::shared_ptr<Entry> entry) {
  const std::scoped_lock lock(registry().mutex);
  registry().entries[++registry().last_id] = std::move(entry);
  return {registry().last_id};
}

void forget(sagitta_plan plan) {
  const std::scoped_lock lock(registry().mutex);
  registry().entries.erase(plan.id);
}

std::shared_ptr<Entry> find(sagitta_plan plan) {
  const std::scoped_lock lock(registry().mutex);
  const auto found = registry().entries.find(plan.id);
  if (found != registry().entries.end()) return found->second;
  throw Failure(SAGITTA_NO_PLAN, plan.id == 0 ? "the plan's handle is null"
                                              : "the plan has been freed, or was never made");
}

void require_mpi(bool is_usable) {
  if (!is_usable) throw Failure(SAGITTA_NO_MPI, "MPI is not initialised, or has been finalised");
}

int report_exception() noexcept {
  const auto keep = [](int status, std::string_view text) {
    last_message = {};
    text.copy(last_message.data(), last_message.size() - 1);
    return status;
  };
  try {
    throw;
  } catch (const Failure& failure) {
    return keep(failure.status(), failure.what());
  } catch (const Error& error) {
    return keep(SAGITTA_REFUSED, error.what());
  } catch (const std::exception& error) {
    return keep(SAGITTA_FAILED, error.what());
  } catch (...) {
    return keep(SAGITTA_FAILED, "an unknown exception was thrown");
  }
}

}  // namespace sagitta::c

using namespace sagitta;
using namespace sagitta::c;

const char* sagitta_error_message() { return last_message.data(); }

int sagitta_plan_create(sagitta_plan* plan, int precision, const sagitta_grid* grid,
                        int64_t truncation, MPI_Comm comm, const sagitta_options* options) {
  return create(plan, comm, [&](const Ranks& ranks) {
    std::optional<Grid> rings;
    Options choices;
    Layout layout;
    ranks->together([&] {
      require_precision(precision);
      rings = grid_of(grid);
      read_options(options, choices, layout);
    });
    if (precision == SAGITTA_FLOAT)
      return sphere_entry(ranks, FloatSpherePlan(*rings, truncation, comm, choices, layout));
    return sphere_entry(ranks, SpherePlan(*rings, truncation, comm, choices, layout));
  });
}

int sagitta_plan_create_f(sagitta_plan* plan, int precision, const sagitta_grid* grid,
                          int64_t truncation, MPI_Fint comm, const sagitta_options* options) {
  return sagitta_plan_create(plan, precision, grid, truncation, from_fortran(comm), options);
}

// Only for the Fortran module, which cannot convert its MPI_COMM_SELF while MPI is not running.
extern "C" int sagitta_plan_create_self(sagitta_plan* plan, int precision, const sagitta_grid* grid,
                                        int64_t truncation, const sagitta_options* options) {
  return sagitta_plan_create(plan, precision, grid, truncation, MPI_COMM_SELF, options);
}

int sagitta_point_plan_create(sagitta_plan* plan, int precision, const sagitta_location* points,
                              int64_t count, int64_t truncation, MPI_Comm comm, double tolerance,
                              const sagitta_options* options) {
  return create(plan, comm, [&](const Ranks& ranks) {
    std::vector<Location> own;
    Options choices;
    Layout layout;
    ranks->together([&] {
      require_precision(precision);
      for (const auto [latitude, longitude] : list_of(points, count, "points"))
        own.push_back({latitude, longitude});
      read_options(options, choices, layout);
    });
    if (precision == SAGITTA_FLOAT) {
      return std::make_shared<Entry>(
          ranks, FloatPointPlan(own, truncation, comm, tolerance, choices, layout));
    }
    return std::make_shared<Entry>(ranks,
                                   PointPlan(own, truncation, comm, tolerance, choices, layout));
  });
}

// Only for the Fortran module too, which says whether `comm` is its MPI_COMM_SELF.
extern "C" int sagitta_point_plan_create_f(sagitta_plan* plan, int precision,
                                           const sagitta_location* points, int64_t count,
                                           int64_t truncation, MPI_Fint comm, int is_self,
                                           double tolerance, const sagitta_options* options) {
  return sagitta_point_plan_create(plan, precision, points, count, truncation,
                                   is_self != 0 ? MPI_COMM_SELF : from_fortran(comm), tolerance,
                                   options);
}

int sagitta_plan_free(sagitta_plan* plan) { return free_plan(plan, true); }

int sagitta_plan_free_alone(sagitta_plan* plan) { return free_plan(plan, false); }

int sagitta_plan_info(sagitta_plan plan, sagitta_info* info) {
  return guarded([&] {
    const std::shared_ptr<Entry> entry = find(plan);
    require_pointer(info, "info");
    on_sphere<true>(*entry, [&](const auto& one) {
      *info = {};
      info->truncation = one.truncation();
      info->spectral_size = one.spectral_size();
      info->values_size = one.values_size();
      info->order_count = ssize(one.orders());
      info->orders = one.orders().data();
      if constexpr (requires { one.grid(); }) {
        info->run_count = ssize(entry->runs);
        info->runs = entry->runs.data();
        info->points = one.grid().points();
        info->rings = one.grid().rings();
        info->ring_points = entry->ring_points.data();
        info->latitudes = entry->latitudes.data();
        info->weights = entry->weights.data();
        info->is_nested = one.grid().is_nested();
      }
    });
  });
}
