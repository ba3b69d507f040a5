cmake_minimum_required(VERSION 3.21)
project(sagitta VERSION 0.2.0 LANGUAGES C CXX)
# Of the shared libraries. docs/versions.md says when it goes up.
set(SAGITTA_SOVERSION 1)

option(SAGITTA_COMMAND "Build the command, which needs CLI11, ecCodes, NetCDF and libpng"
       ${PROJECT_IS_TOP_LEVEL})
option(SAGITTA_TESTS "Build the tests and benchmarks, which need GoogleTest"
       ${PROJECT_IS_TOP_LEVEL})

# The Fortran module is on if MPI has mpi_f08, unless a parent project has no use for Fortran. The
# parts for PETSc and ScaLAPACK are on if those are there, but only at the top level.
set(scalapack_names scalapack scalapack-openmpi scalapack-mpich)
if(PROJECT_IS_TOP_LEVEL)
  find_library(SCALAPACK_LIBRARY NAMES ${scalapack_names})
  if(SCALAPACK_LIBRARY)
    set(found_scalapack ON)
  endif()
  include(CheckLanguage)
  check_language(Fortran)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(PETSC QUIET PETSc>=3.18)
  endif()
endif()
if(CMAKE_Fortran_COMPILER AND NOT DEFINED SAGITTA_FORTRAN)
  enable_language(Fortran)
  find_package(MPI QUIET COMPONENTS Fortran)
endif()
option(SAGITTA_FORTRAN "Build the Fortran module" ${MPI_Fortran_HAVE_F08_MODULE})
option(SAGITTA_SCALAPACK "Build the dense eigensolver on ScaLAPACK" ${found_scalapack})
option(SAGITTA_PYTHON "Build the Python package, which needs nanobind" OFF)
option(SAGITTA_PETSC "Build the shells for PETSc" ${PETSC_FOUND})

option(SAGITTA_UNITY "Compile each folder as one translation unit" ON)
option(SAGITTA_WERROR "Treat warnings as errors" OFF)
set(SAGITTA_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/flags.cmake)
include(cmake/sources.cmake)

add_subdirectory(src)
if(SAGITTA_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/install.cmake)
if(SAGITTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
