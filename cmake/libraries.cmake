# What the library itself can use. Afterwards each of SAGITTA_MPI, SAGITTA_OPENMP, SAGITTA_HIGHWAY,
# SAGITTA_FFTW and SAGITTA_FFTW_MPI is ON or OFF, and SAGITTA_LIBRARIES has the files to link.

# sagitta_find_library(<target> [OPTIONAL] <header> <library>...) imports libraries by file name, as
# deps::<target>, and sets found_<target>. Clusters seldom have CMake or pkg-config files for them;
# CMAKE_PREFIX_PATH says where to look.
function(sagitta_find_library target)
  cmake_parse_arguments(PARSE_ARGV 1 arg OPTIONAL "" "")
  list(POP_FRONT arg_UNPARSED_ARGUMENTS header)
  set(need REQUIRED)
  if(arg_OPTIONAL)
    set(need "")
  endif()
  string(TOUPPER ${target}_INCLUDE_DIR folder)
  find_path(${folder} ${header} ${need})
  set(files "")
  foreach(library IN LISTS arg_UNPARSED_ARGUMENTS)
    string(TOUPPER ${library}_LIBRARY variable)
    find_library(${variable} ${library} ${need})
    list(APPEND files ${${variable}})
  endforeach()
  if(${folder} AND NOT files MATCHES NOTFOUND)
    add_library(deps::${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(deps::${target} INTERFACE ${${folder}})
    target_link_libraries(deps::${target} INTERFACE ${files})
    set(found_${target} ON PARENT_SCOPE)
  endif()
endfunction()

# sagitta_settle(<option> <found> <without>) turns AUTO into ON or OFF, by the variable named <found>.
# The cache keeps AUTO, so that the next run looks again.
function(sagitta_settle option found without)
  string(TOUPPER "${${option}}" choice)
  if(choice AND ${found})
    set(${option} ON PARENT_SCOPE)
  elseif(choice AND NOT choice STREQUAL AUTO)
    message(FATAL_ERROR "${option} is on, but its library was not found: see docs/building.md")
  else()
    set(${option} OFF PARENT_SCOPE)
    message(STATUS "sagitta is built without ${without}")
  endif()
endfunction()

if(SAGITTA_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3.0 COMPONENTS CXX)
endif()
sagitta_settle(SAGITTA_MPI MPI_FOUND "MPI: it runs on one rank, and has no command")

if(SAGITTA_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
endif()
sagitta_settle(SAGITTA_OPENMP OpenMP_CXX_FOUND "OpenMP: it has its own threads")

if(SAGITTA_HIGHWAY)
  sagitta_find_library(highway OPTIONAL hwy/highway.h hwy)
endif()
sagitta_settle(SAGITTA_HIGHWAY found_highway "Highway: it has its own vectors")

if(SAGITTA_FFTW)
  sagitta_find_library(fftw OPTIONAL fftw3.h fftw3_threads fftw3 fftw3f_threads fftw3f)
endif()
sagitta_settle(SAGITTA_FFTW found_fftw "FFTW: it has its own FFTs")

if(SAGITTA_FFTW_MPI AND SAGITTA_FFTW AND SAGITTA_MPI)
  sagitta_find_library(fftw_mpi OPTIONAL fftw3-mpi.h fftw3_mpi)
endif()
sagitta_settle(SAGITTA_FFTW_MPI found_fftw_mpi "FFTW's MPI library: it has its own exchange")

set(SAGITTA_DEPENDENCIES "")
set(SAGITTA_LIBRARIES "")
foreach(name fftw_mpi fftw highway)
  string(TOUPPER SAGITTA_${name} option)
  if(${option})
    list(APPEND SAGITTA_DEPENDENCIES deps::${name})
    get_target_property(files deps::${name} INTERFACE_LINK_LIBRARIES)
    list(APPEND SAGITTA_LIBRARIES ${files})
  endif()
endforeach()
