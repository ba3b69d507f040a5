find_package(GTest REQUIRED)

# tests/<layer>/*_test.cpp run in one process, and *_mpi_test.cpp at several rank counts.
set(layers support numeric panel fmm eigen connection parallel sphere)
list(TRANSFORM layers APPEND /*_test.cpp)
file(GLOB serial_sources CONFIGURE_DEPENDS ${layers})
set(mpi_sources ${serial_sources})
list(FILTER serial_sources EXCLUDE REGEX _mpi_test.cpp$)
list(FILTER mpi_sources INCLUDE REGEX _mpi_test.cpp$)

add_library(test_main OBJECT main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC sagitta sagitta_internal GTest::gtest GTest::gmock)

add_executable(serial_tests ${serial_sources})
add_executable(mpi_tests ${mpi_sources})
target_link_libraries(serial_tests PRIVATE test_main)
target_link_libraries(mpi_tests PRIVATE test_main)
