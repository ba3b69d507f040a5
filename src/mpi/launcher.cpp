#include "mpi/launcher.hpp"

#include <array>
#include <cstdlib>
#include <string>

#include "sagitta/types.hpp"

namespace sagitta {
namespace {

struct LauncherVariables {
  const char* tasks;
  const char* rank;
};

/// Open MPI's, PMI's and Slurm's. Slurm comes last, since mpirun starts its daemons by srun, and
/// their children inherit that step. SLURM_NTASKS would not do: a batch script has it too.
constexpr std::array<LauncherVariables, 3> kLaunchers{
    {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
     {"PMI_SIZE", "PMI_RANK"},
     {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}}};

const LauncherVariables* own_launcher() {
  for (const LauncherVariables& launcher : kLaunchers) {
    if (std::getenv(launcher.tasks) != nullptr) return &launcher;
  }
  return nullptr;
}

int number_in_variable(const char* name) {
  const char* const text = std::getenv(name);
  return text != nullptr ? std::atoi(text) : 0;
}

}  // namespace

int launched_tasks() {
  const LauncherVariables* const launcher = own_launcher();
  return launcher != nullptr ? number_in_variable(launcher->tasks) : 1;
}

int launched_rank() {
  const LauncherVariables* const launcher = own_launcher();
  return launcher != nullptr ? number_in_variable(launcher->rank) : 0;
}

void require_whole_world(int size) {
  if (size > 1 || launched_tasks() <= 1) return;
  throw Error("this process is one of " + std::to_string(launched_tasks()) +
              " tasks, but MPI has made it rank 0 of 1: start them with this MPI's own mpirun, or "
              "with srun --mpi=pmix (or pmi2). If each is to work alone, unset " +
              own_launcher()->tasks);
}

}  // namespace sagitta
