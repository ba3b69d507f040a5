#include <array>

#include "bindings.hpp"
#include "mpi/communicator.hpp"

namespace sagitta::python {
namespace {

std::mutex mpi_mutex;

}  // namespace

Turn::Turn(bool alone) : lock_(mpi_mutex, std::defer_lock) {
  int level = MPI_THREAD_MULTIPLE;
  if (mpi_is_running()) MPI_Query_thread(&level);
  if (alone || level < MPI_THREAD_MULTIPLE) lock_.lock();
}

MPI_Comm communicator(std::optional<MPI_Fint> handle) {
  return handle ? MPI_Comm_f2c(*handle) : MPI_COMM_SELF;
}

void bind_runtime(nb::module_& module) {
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
