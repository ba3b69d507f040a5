#include <unistd.h>

#include <cstdlib>
#include <set>

#include "bindings.hpp"

namespace sagitta::python {
namespace {

std::mutex mpi_mutex;
/// The process that has started MPI on its user's behalf, if any.
pid_t starter = 0;

std::set<std::string> variable_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text(*entry);
    names.emplace(text.substr(0, text.find('=')));
  }
  return names;
}

void start_mpi() {
  const std::set<std::string> before = variable_names();
  // Without mpirun, Open MPI would start a daemon, which only spawning needs.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  int provided = 0;
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided) != MPI_SUCCESS)
    throw Error("MPI could not be started");
  starter = getpid();
  // What MPI leaves in the environment would make a child take itself for a rank of this job.
  for (const std::string& name : variable_names()) {
    if (!before.contains(name)) unsetenv(name.c_str());
  }
}

bool is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

}  // namespace

Turn::Turn(bool alone) : lock_(mpi_mutex, std::defer_lock) {
  int level = MPI_THREAD_SINGLE;
  if (is_running()) MPI_Query_thread(&level);
  if (alone || level < MPI_THREAD_MULTIPLE) lock_.lock();
}

MPI_Comm communicator(std::optional<MPI_Fint> handle) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) start_mpi();
  return handle && is_running() ? MPI_Comm_f2c(*handle) : MPI_COMM_SELF;
}

void bind_runtime(nb::module_& module) {
  module.def("end_mpi", [] {
    if (starter == getpid() && is_running()) MPI_Finalize();
  });
  module.def("mpi_library", []() -> std::string {
#ifdef SAGITTA_WITHOUT_MPI
    throw Error(
        "comm needs MPI, and this sagitta was built without: install MPI, and then sagitta again");
#else
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    return text.data();
#endif
  });
}

}  // namespace sagitta::python
