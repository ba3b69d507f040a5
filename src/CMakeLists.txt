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

# What a source needs in order to include the layers' headers.
add_library(sagitta_layers INTERFACE)
target_include_directories(sagitta_layers INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(sagitta_layers INTERFACE
  $<$<BOOL:${SAGITTA_FFTW}>:SAGITTA_FFTW> $<$<BOOL:${SAGITTA_FFTW_MPI}>:SAGITTA_FFTW_MPI>)
if(NOT SAGITTA_HIGHWAY)
  target_include_directories(sagitta_layers INTERFACE ${fallback}/highway)
endif()
if(SAGITTA_OPENMP)
  set(threads OpenMP::OpenMP_CXX)
else()
  find_package(Threads REQUIRED)
  set(threads Threads::Threads)
  target_include_directories(sagitta_layers INTERFACE ${fallback}/openmp)
  target_compile_options(sagitta_layers INTERFACE ${SAGITTA_OPENMP_SIMD_FLAG})
endif()
target_link_libraries(sagitta_layers INTERFACE ${threads} ${SAGITTA_DEPENDENCIES})
target_link_libraries(sagitta PRIVATE
  $<BUILD_INTERFACE:sagitta_layers> ${threads} ${SAGITTA_LIBRARIES})

file(GLOB headers ${PROJECT_SOURCE_DIR}/include/sagitta/*.hpp)
list(FILTER headers EXCLUDE REGEX "/(petsc|scalapack).hpp$")
sagitta_public_names(names ${headers})
sagitta_export(sagitta NAMES ${names} SYMBOLS sagitta_*)

# What the command, the tests and the Python extension link, since they call the layers. A shared
# library hides those, so its objects then make an archive too.
if(BUILD_SHARED_LIBS)
  add_library(sagitta_internal STATIC $<TARGET_OBJECTS:sagitta>)
  add_dependencies(sagitta_internal sagitta)
  set_target_properties(sagitta_internal PROPERTIES LINKER_LANGUAGE CXX)
  target_compile_features(sagitta_internal INTERFACE cxx_std_20)
  target_include_directories(sagitta_internal INTERFACE
    $<TARGET_PROPERTY:sagitta,INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(sagitta_internal INTERFACE $<$<BOOL:${SAGITTA_MPI}>:MPI::MPI_CXX>)
else()
  add_library(sagitta_internal INTERFACE)
  target_link_libraries(sagitta_internal INTERFACE sagitta)
endif()
target_link_libraries(sagitta_internal INTERFACE sagitta_layers)

add_subdirectory(bindings)

if(NOT SAGITTA_COMMAND)
  return()
endif()

# The file formats are a library of their own, so the core needs neither ecCodes nor NetCDF.
add_library(sagitta_io STATIC)
sagitta_add_sources(sagitta_io io/*.cpp)
target_compile_definitions(sagitta_io PUBLIC SAGITTA_VERSION="${PROJECT_VERSION}")
target_link_libraries(sagitta_io PUBLIC
  sagitta_internal deps::eccodes deps::netcdf deps::png deps::udunits)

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
