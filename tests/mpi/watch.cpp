#include "mpi/watch.hpp"

#include <malloc.h>
#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <new>

using namespace sagitta::watch;

namespace {

void count_object(void* memory, int change) {
  if (memory == nullptr) return;
  objects += change;
  bytes_of_objects += change * static_cast<sagitta::Index>(malloc_usable_size(memory));
}

int count_made(int status, const MPI_Comm* made) {
  communicators += *made != MPI_COMM_NULL ? 1 : 0;
  return status;
}

}  // namespace

// A sanitizer brings its own operators, so every form that can pair with these is replaced.
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  void* const memory = std::malloc(std::max<std::size_t>(size, 1));
  count_object(memory, 1);
  return memory;
}
void* operator new(std::size_t size) {
  void* const memory =
      allocations++ == doomed_allocation ? nullptr : operator new(size, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void operator delete(void* memory) noexcept {
  count_object(memory, -1);
  std::free(memory);
}
void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each system has its own names
extern "C" {

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  void* memory = nullptr;
  if (allocations++ == doomed_allocation || posix_memalign(&memory, alignment, size) != 0)
    return nullptr;
  return memory;
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* made) {
  return count_made(PMPI_Comm_dup(comm, made), made);
}

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm* made) {
  return count_made(PMPI_Comm_split(comm, colour, key, made), made);
}

int MPI_Comm_split_type(MPI_Comm comm, int type, int key, MPI_Info info, MPI_Comm* made) {
  int rank = 0;
  int size = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm real = MPI_COMM_NULL;
  PMPI_Comm_split_type(comm, type, key, info, &real);
  const int status = PMPI_Comm_split(real, rank / NodesOf::ranks(size), key, made);
  PMPI_Comm_free(&real);
  return count_made(status, made);
}

int MPI_Comm_free(MPI_Comm* comm) {
  --communicators;
  return PMPI_Comm_free(comm);
}

int MPI_Query_thread(int* level) {
  *level = MPI_THREAD_FUNNELED;
  return is_funneled ? MPI_SUCCESS : PMPI_Query_thread(level);
}

int MPI_Testall(int count, MPI_Request* requests, int* flag, MPI_Status* statuses) {
  if (doomed_progress.exchange(false)) return MPI_ERR_INTERN;
  return PMPI_Testall(count, requests, flag, statuses);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
