# A project of its own: it finds an installed sagitta, or fetches one from SAGITTA_GIT.
cmake_minimum_required(VERSION 3.21)
project(sagitta_examples LANGUAGES C CXX Fortran)

if(SAGITTA_GIT)
  include(FetchContent)
  FetchContent_Declare(sagitta GIT_REPOSITORY ${SAGITTA_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(sagitta)
elseif(NOT TARGET sagitta::sagitta)
  find_package(sagitta 0.1 REQUIRED COMPONENTS fortran OPTIONAL_COMPONENTS petsc)
endif()

add_executable(winds_cpp winds.cpp)
target_link_libraries(winds_cpp PRIVATE sagitta::sagitta)

add_executable(winds_c winds.c)
target_link_libraries(winds_c PRIVATE sagitta::sagitta m)

add_executable(winds_fortran winds.f90)
target_link_libraries(winds_fortran PRIVATE sagitta::fortran)

if(TARGET sagitta::petsc)
  add_executable(helmholtz helmholtz.cpp)
  target_link_libraries(helmholtz PRIVATE sagitta::petsc)
endif()
