list(TRANSFORM SAGITTA_LAYERS APPEND /*.cpp OUTPUT_VARIABLE patterns)
add_library(sagitta)
sagitta_add_sources(sagitta ${patterns})
add_library(sagitta::sagitta ALIAS sagitta)
target_compile_features(sagitta PUBLIC cxx_std_20)
target_include_directories(sagitta PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sagitta PUBLIC MPI::MPI_CXX)

# What the library's own sources, the command and the tests need in order to see the layers.
add_library(sagitta_internal INTERFACE)
target_include_directories(sagitta_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(sagitta_internal INTERFACE OpenMP::OpenMP_CXX deps::fftw deps::highway)
target_link_libraries(sagitta PRIVATE
  $<BUILD_INTERFACE:sagitta_internal> OpenMP::OpenMP_CXX ${SAGITTA_LIBRARIES})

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
