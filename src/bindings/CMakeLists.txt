# The C interface, in c/, is part of the library itself.

if(SAGITTA_FORTRAN)
  add_library(sagitta_fortran fortran/c_interface.f90 fortran/problem.f90 fortran/base.f90
              fortran/sagitta.f90)
  add_library(sagitta::fortran ALIAS sagitta_fortran)
  set_target_properties(sagitta_fortran PROPERTIES
    EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules)
  target_include_directories(sagitta_fortran INTERFACE
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/modules>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/sagitta/fortran>)
  target_link_libraries(sagitta_fortran PUBLIC MPI::MPI_Fortran PRIVATE sagitta)
endif()

if(SAGITTA_ECTRANS)
  include(ectrans/package.cmake)
  sagitta_add_ectrans(sagitta_ectrans ${SAGITTA_ECTRANS_DIALECT} ${PROJECT_BINARY_DIR}/ectrans)
endif()

if(SAGITTA_PETSC)
  add_library(sagitta_petsc petsc/shells.cpp)
  add_library(sagitta::petsc ALIAS sagitta_petsc)
  set_target_properties(sagitta_petsc PROPERTIES EXPORT_NAME petsc)
  target_include_directories(sagitta_petsc SYSTEM PUBLIC ${PETSC_INCLUDE_DIRS})
  target_link_libraries(sagitta_petsc PUBLIC sagitta ${PETSC_LINK_LIBRARIES})
  sagitta_export(sagitta_petsc NAMES petsc)
endif()

if(SAGITTA_SCALAPACK)
  add_library(sagitta_scalapack scalapack/dense.cpp)
  add_library(sagitta::scalapack ALIAS sagitta_scalapack)
  set_target_properties(sagitta_scalapack PROPERTIES EXPORT_NAME scalapack)
  target_link_libraries(sagitta_scalapack PUBLIC sagitta
    PRIVATE $<BUILD_INTERFACE:sagitta_internal> ${SCALAPACK_LIBRARY} ${LAPACK_LIBRARIES})
  sagitta_export(sagitta_scalapack NAMES scalapack)
endif()
