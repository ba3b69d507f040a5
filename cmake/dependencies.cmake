set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# sagitta_find_library(<target> <header> <library>...) imports libraries by file name. Clusters
# seldom have CMake or pkg-config files for them; CMAKE_PREFIX_PATH says where to look.
function(sagitta_find_library target header)
  string(TOUPPER ${target} prefix)
  find_path(${prefix}_INCLUDE_DIR ${header} REQUIRED)
  add_library(deps::${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(deps::${target} INTERFACE ${${prefix}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    string(TOUPPER ${library}_LIBRARY variable)
    find_library(${variable} ${library} REQUIRED)
    target_link_libraries(deps::${target} INTERFACE ${${variable}})
  endforeach()
endfunction()

sagitta_find_library(fftw fftw3-mpi.h fftw3_mpi fftw3_threads fftw3 fftw3f_threads fftw3f)
sagitta_find_library(highway hwy/highway.h hwy)

if(SAGITTA_COMMAND)
  sagitta_find_library(cli11 CLI/CLI.hpp)
  sagitta_find_library(eccodes eccodes.h eccodes)
  sagitta_find_library(netcdf netcdf.h netcdf)
endif()
