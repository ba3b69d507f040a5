cmake_minimum_required(VERSION 3.21)
project(sagitta VERSION 0.1.0 LANGUAGES C CXX)

option(SAGITTA_COMMAND "Build the command, which needs CLI11, ecCodes and NetCDF"
       ${PROJECT_IS_TOP_LEVEL})
option(SAGITTA_TESTS "Build the tests and benchmarks, which need GoogleTest"
       ${PROJECT_IS_TOP_LEVEL})
option(SAGITTA_WERROR "Treat warnings as errors" OFF)
set(SAGITTA_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/dependencies.cmake)
include(cmake/flags.cmake)

add_subdirectory(src)
if(SAGITTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
