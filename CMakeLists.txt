cmake_minimum_required(VERSION 3.21)
project(sagitta VERSION 0.1.0 LANGUAGES C CXX)

option(SAGITTA_COMMAND "Build the command, which needs CLI11, ecCodes, NetCDF and libpng"
       ${PROJECT_IS_TOP_LEVEL})
option(SAGITTA_TESTS "Build the tests and benchmarks, which need GoogleTest"
       ${PROJECT_IS_TOP_LEVEL})

# The Fortran module is on if MPI has mpi_f08, unless a parent project has no use for Fortran. The
# shells for PETSc are on if PETSc is there, but only at the top level.
if(PROJECT_IS_TOP_LEVEL)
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
option(SAGITTA_PETSC "Build the shells for PETSc" ${PETSC_FOUND})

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

add_subdirectory(src)
include(cmake/install.cmake)
if(SAGITTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
