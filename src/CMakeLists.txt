# Each layer uses only those before it.
set(layers support numeric panel fmm eigen connection parallel sphere)
list(TRANSFORM layers APPEND /*.cpp)
file(GLOB sources CONFIGURE_DEPENDS ${layers})

add_library(sagitta ${sources})
add_library(sagitta::sagitta ALIAS sagitta)
target_compile_features(sagitta PUBLIC cxx_std_20)
target_include_directories(sagitta PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(sagitta PUBLIC MPI::MPI_CXX)

# What the library's own sources, the command and the tests need in order to see the layers.
add_library(sagitta_internal INTERFACE)
target_include_directories(sagitta_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(sagitta_internal INTERFACE OpenMP::OpenMP_CXX deps::fftw deps::highway)
target_link_libraries(sagitta PRIVATE sagitta_internal)
