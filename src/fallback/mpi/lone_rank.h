// What the library itself asks of MPI, on a lone rank.

#pragma once

#include <cstdio>

using MPI_Errhandler = int;
using MPI_Request = int;
enum MPI_Op { MPI_MAX, MPI_MIN, MPI_SUM };
enum MPI_Datatype { MPI_BYTE, MPI_CHAR, MPI_INT64_T };
enum { MPI_CONGRUENT, MPI_UNEQUAL };

inline constexpr int MPI_COMM_TYPE_SHARED = 0;
inline constexpr int MPI_ERRORS_RETURN = 0;
inline constexpr int MPI_INFO_NULL = 0;
inline constexpr int MPI_MAX_ERROR_STRING = 256;
inline constexpr int MPI_UNDEFINED = -1;
inline constexpr auto MPI_IN_PLACE = nullptr;
inline constexpr auto MPI_STATUS_IGNORE = nullptr;
inline constexpr auto MPI_STATUSES_IGNORE = nullptr;

static inline int MPI_Error_string(int code, char* text, int* length) {
  const char* cause = "so it cannot pass messages";
  if (code == MPI_ERR_COMM) cause = "so the communicator must be MPI_COMM_SELF or MPI_COMM_WORLD";
  if (code == MPI_ERR_OTHER) cause = "but this process was started as one of several ranks";
  *length = std::snprintf(text, MPI_MAX_ERROR_STRING, "sagitta was built without MPI, %s", cause);
  return MPI_SUCCESS;
}

static inline MPI_Comm MPI_Comm_f2c(MPI_Fint comm) { return comm; }
static inline int MPI_Comm_test_inter(MPI_Comm, int* flag) { return sagitta_mpi_answer(flag, 0); }
static inline int MPI_Comm_compare(MPI_Comm, MPI_Comm, int* result) {
  return sagitta_mpi_answer(result, MPI_CONGRUENT);
}
static inline int MPI_Is_thread_main(int* flag) { return sagitta_mpi_answer(flag, 1); }
static inline int MPI_Comm_create_errhandler(void (*)(MPI_Comm*, int*, ...), MPI_Errhandler*) {
  return MPI_SUCCESS;
}
static inline int MPI_Comm_get_errhandler(MPI_Comm, MPI_Errhandler*) { return MPI_SUCCESS; }
static inline int MPI_Comm_set_errhandler(MPI_Comm, MPI_Errhandler) { return MPI_SUCCESS; }
static inline int MPI_Errhandler_free(MPI_Errhandler*) { return MPI_SUCCESS; }
static inline int MPI_Comm_split(MPI_Comm comm, int colour, int, MPI_Comm* part) {
  *part = colour == MPI_UNDEFINED ? MPI_COMM_NULL : MPI_COMM_SELF;
  return sagitta_mpi_check(comm);
}
static inline int MPI_Comm_split_type(MPI_Comm comm, int type, int key, int, MPI_Comm* part) {
  return MPI_Comm_split(comm, type, key, part);
}
static inline int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* copy) {
  return MPI_Comm_split(comm, 0, 0, copy);
}
static inline int MPI_Comm_free(MPI_Comm* comm) { return sagitta_mpi_answer(comm, MPI_COMM_NULL); }

static inline int MPI_Bcast(void*, int, MPI_Datatype, int root, MPI_Comm) {
  return root == 0 ? MPI_SUCCESS : MPI_ERR_RANK;
}
// Both only in place.
static inline int MPI_Allreduce(std::nullptr_t, void*, int, MPI_Datatype, MPI_Op, MPI_Comm) {
  return MPI_SUCCESS;
}
static inline int MPI_Allgatherv(std::nullptr_t, int, MPI_Datatype, void*, const int*, const int*,
                                 MPI_Datatype, MPI_Comm) {
  return MPI_SUCCESS;
}

// There is no peer, and so no request either.
static inline int MPI_Isend(const void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*) {
  return MPI_ERR_RANK;
}
static inline int MPI_Irecv(void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*) {
  return MPI_ERR_RANK;
}
static inline int MPI_Iprobe(int, int, MPI_Comm, int* flag, std::nullptr_t) {
  return sagitta_mpi_answer(flag, 0);
}
static inline int MPI_Testall(int, MPI_Request*, int* flag, std::nullptr_t) {
  return sagitta_mpi_answer(flag, 1);
}
static inline int MPI_Waitall(int, MPI_Request*, std::nullptr_t) { return MPI_SUCCESS; }
