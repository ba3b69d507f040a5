# Hosts of ecTrans, as a project of their own: test_hosts.py builds it once for each library.
cmake_minimum_required(VERSION 3.21)
project(ectrans_hosts LANGUAGES Fortran)

find_package(ectrans REQUIRED COMPONENTS double single)
find_package(MPI REQUIRED)
string(REGEX REPLACE "^([0-9]+)\\.([0-9]+).*" "\\1\\2" dialect ${ectrans_VERSION})

foreach(precision dp sp)
  # Debian's package names a folder that it does not have.
  get_target_property(folders trans_${precision} INTERFACE_INCLUDE_DIRECTORIES)
  list(FILTER folders EXCLUDE REGEX /module/)
  set_target_properties(trans_${precision} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")

  add_library(host::trans_${precision} ALIAS trans_${precision})
  add_executable(host_${precision} ledger.f90 layouts.F90 transforms.F90 utilities.F90 host.F90)
  set_target_properties(host_${precision} PROPERTIES Fortran_MODULE_DIRECTORY ${precision})
  target_compile_definitions(host_${precision} PRIVATE DIALECT=${dialect})
  target_compile_options(host_${precision} PRIVATE -g -frecursive -fcheck=bounds)
  target_link_libraries(host_${precision} PRIVATE host::trans_${precision} MPI::MPI_Fortran)
endforeach()

foreach(program cuts refusals)
  add_executable(${program} ${program}.F90)
  target_link_libraries(${program} PRIVATE trans_dp)
endforeach()
if(TARGET ectrans_dp)
  add_executable(both_precisions both_precisions.F90)
  target_link_libraries(both_precisions PRIVATE ectrans_dp ectrans_sp)
endif()
