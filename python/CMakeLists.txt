find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(sagitta_python NB_SUPPRESS_WARNINGS)
sagitta_add_sources(sagitta_python core/*.cpp)
# The command's recognition of grids, which needs none of its libraries.
set(recognition labels/quantity points/axes points/coordinates points/healpix_mapping
                points/point_order points/resampler space text)
list(TRANSFORM recognition REPLACE ".+" "../src/io/\\0.cpp")
sagitta_add_sources(sagitta_python ${recognition})
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ${SAGITTA_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sagitta_python PRIVATE sagitta_internal)
target_compile_definitions(sagitta_python PRIVATE SAGITTA_VERSION="${PROJECT_VERSION}")
set_target_properties(sagitta_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sagitta
  INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS sagitta_python DESTINATION sagitta COMPONENT python EXCLUDE_FROM_ALL)

# With these links, the package can be imported from the build tree.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} sagitta/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sagitta)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
       SYMBOLIC)
endforeach()
