list(TRANSFORM SAGITTA_LAYERS APPEND /*.cpp OUTPUT_VARIABLE patterns)
add_library(sagitta)
if(NOT SAGITTA_FFTW)
  set(left_out EXCEPT /fftw)
elseif(NOT SAGITTA_FFTW_MPI)
  set(left_out EXCEPT /fftw_transposer)
else()
  set(left_out "")
endif()
sagitta_add_sources(sagitta ${patterns} ${left_out})
add_library(sagitta::sagitta ALIAS sagitta)
target_compile_features(sagitta PUBLIC cxx_std_20)
target_include_directories(sagitta PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set(fallback ${CMAKE_CURRENT_SOURCE_DIR}/fallback)
if(SAGITTA_MPI)
  target_link_libraries(sagitta PUBLIC MPI::MPI_CXX)
else()
  target_include_directories(sagitta PUBLIC $<BUILD_INTERFACE:${fallback}/mpi>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/sagitta/without_mpi>)
endif()

# What the library's own sources, the command and the tests need in order to see the layers.
add_library(sagitta_internal INTERFACE)
target_include_directories(sagitta_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(sagitta_internal INTERFACE
  $<$<BOOL:${SAGITTA_FFTW}>:SAGITTA_FFTW> $<$<BOOL:${SAGITTA_FFTW_MPI}>:SAGITTA_FFTW_MPI>)
if(NOT SAGITTA_HIGHWAY)
  target_include_directories(sagitta_internal INTERFACE ${fallback}/highway)
endif()
if(SAGITTA_OPENMP)
  set(threads OpenMP::OpenMP_CXX)
else()
  find_package(Threads REQUIRED)
  set(threads Threads::Threads)
  target_include_directories(sagitta_internal INTERFACE ${fallback}/openmp)
  target_compile_options(sagitta_internal INTERFACE -fopenmp-simd)
endif()
target_link_libraries(sagitta_internal INTERFACE ${threads} ${SAGITTA_DEPENDENCIES})
target_link_libraries(sagitta PRIVATE
  $<BUILD_INTERFACE:sagitta_internal> ${threads} ${SAGITTA_LIBRARIES})

add_subdirectory(bindings)

if(NOT SAGITTA_COMMAND)
  return()
endif()

# The file formats are a library of their own, so the core needs neither ecCodes nor NetCDF.
add_library(sagitta_io STATIC)
sagitta_add_sources(sagitta_io io/*.cpp)
target_compile_definitions(sagitta_io PUBLIC SAGITTA_VERSION="${PROJECT_VERSION}")
target_link_libraries(sagitta_io PUBLIC sagitta sagitta_internal deps::eccodes deps::netcdf deps::png
                      deps::udunits)

# The model sees only the public headers.
add_library(sagitta_model STATIC)
sagitta_add_sources(sagitta_model model/*.cpp)
target_link_libraries(sagitta_model PUBLIC sagitta)

add_library(sagitta_cli STATIC)
sagitta_add_sources(sagitta_cli cli/*.cpp EXCEPT /main.cpp$)
target_link_libraries(sagitta_cli PUBLIC sagitta_io sagitta_model PRIVATE deps::cli11)
if(SAGITTA_SCALAPACK)
  target_link_libraries(sagitta_cli PRIVATE sagitta::scalapack)
  target_compile_definitions(sagitta_cli PRIVATE SAGITTA_SCALAPACK)
endif()

add_executable(sagitta_command cli/main.cpp)
target_link_libraries(sagitta_command PRIVATE sagitta_cli)
set_target_properties(sagitta_command PROPERTIES
  OUTPUT_NAME sagitta RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
