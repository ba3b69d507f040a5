#pragma once

// ScaLAPACK installs no header. Fortran takes the length of each string as a last argument.

#include <mpi.h>

#include <cstddef>

extern "C" {

int Csys2blacs_handle(MPI_Comm comm);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int* context, const char* order, int rows, int columns);
void Cblacs_gridinfo(int context, int* rows, int* columns, int* row, int* column);
void Cblacs_gridexit(int context);
void Cpdgemr2d(int m, int n, const double* a, int ia, int ja, const int* desca, double* b, int ib,
               int jb, const int* descb, int context);

int numroc_(const int* n, const int* block, const int* process, const int* first, const int* count);
void pdpotrf_(const char* uplo, const int* n, double* a, const int* ia, const int* ja,
              const int* desca, int* info, std::size_t);
void pdsygst_(const int* type, const char* uplo, const int* n, double* a, const int* ia,
              const int* ja, const int* desca, const double* b, const int* ib, const int* jb,
              const int* descb, double* scale, int* info, std::size_t);
void pdsyevd_(const char* job, const char* uplo, const int* n, double* a, const int* ia,
              const int* ja, const int* desca, double* values, double* z, const int* iz,
              const int* jz, const int* descz, double* work, const int* lwork, int* iwork,
              const int* liwork, int* info, std::size_t, std::size_t);
void pdtrsm_(const char* side, const char* uplo, const char* trans, const char* diag, const int* m,
             const int* n, const double* alpha, const double* a, const int* ia, const int* ja,
             const int* desca, double* b, const int* ib, const int* jb, const int* descb);
}
