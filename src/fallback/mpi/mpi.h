/* Stands in for MPI where sagitta is built without it: MPI_COMM_WORLD and MPI_COMM_SELF are this
 * process alone. It has no state, so it counts as running whether or not it has been started.
 *
 * It has the calls with which a program starts and ends. One that passes messages needs a real MPI.
 */

#ifndef SAGITTA_WITHOUT_MPI
#define SAGITTA_WITHOUT_MPI 1

#include <stdlib.h>

typedef int MPI_Comm;
typedef int MPI_Fint;

enum { MPI_SUCCESS, MPI_ERR_COMM, MPI_ERR_RANK, MPI_ERR_OTHER };
enum { MPI_THREAD_SINGLE, MPI_THREAD_FUNNELED, MPI_THREAD_SERIALIZED, MPI_THREAD_MULTIPLE };

#define MPI_COMM_NULL 0
#define MPI_COMM_SELF 0x5a61
#define MPI_COMM_WORLD 0x5a62

#define SAGITTA_UNUSED __attribute__((unused))

static inline int sagitta_mpi_answer(int* place, int value) {
  *place = value;
  return MPI_SUCCESS;
}

/* Several processes that each took themselves for the world would all do the whole job. */
static inline int sagitta_mpi_check(MPI_Comm comm) {
  if (comm == MPI_COMM_SELF) return MPI_SUCCESS;
  if (comm != MPI_COMM_WORLD) return MPI_ERR_COMM;
  const char* ranks = getenv("OMPI_COMM_WORLD_SIZE");
  if (!ranks) ranks = getenv("PMI_SIZE");
  if (!ranks) ranks = getenv("SLURM_STEP_NUM_TASKS");
  return ranks && atoi(ranks) > 1 ? MPI_ERR_OTHER : MPI_SUCCESS;
}

static inline int MPI_Init(SAGITTA_UNUSED int* argc, SAGITTA_UNUSED char*** argv) {
  return MPI_SUCCESS;
}
static inline int MPI_Query_thread(int* level) {
  return sagitta_mpi_answer(level, MPI_THREAD_MULTIPLE);
}
static inline int MPI_Init_thread(SAGITTA_UNUSED int* argc, SAGITTA_UNUSED char*** argv,
                                  SAGITTA_UNUSED int required, int* provided) {
  return MPI_Query_thread(provided);
}
static inline int MPI_Initialized(int* flag) { return sagitta_mpi_answer(flag, 1); }
static inline int MPI_Finalize(void) { return MPI_SUCCESS; }
static inline int MPI_Finalized(int* flag) { return sagitta_mpi_answer(flag, 0); }
static inline int MPI_Abort(SAGITTA_UNUSED MPI_Comm comm, int code) { exit(code); }

static inline int MPI_Comm_rank(MPI_Comm comm, int* rank) {
  *rank = 0;
  return sagitta_mpi_check(comm);
}
static inline int MPI_Comm_size(MPI_Comm comm, int* size) {
  *size = 1;
  return sagitta_mpi_check(comm);
}

#undef SAGITTA_UNUSED

/* The library's own calls, which are not installed. */
#if defined(__cplusplus) && __has_include("lone_rank.h")
#include "lone_rank.h"
#endif

#endif
