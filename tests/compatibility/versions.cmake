# Fails unless pyproject.toml has CMake's VERSION, and find_package takes this build for each of
# the RELEASES.
cmake_minimum_required(VERSION 3.21)

file(STRINGS ${SOURCE}/pyproject.toml line REGEX "^version = ")
if(NOT line STREQUAL "version = \"${VERSION}\"")
  message(FATAL_ERROR "CMakeLists.txt has the version ${VERSION}, and pyproject.toml has ${line}")
endif()

separate_arguments(RELEASES)
foreach(PACKAGE_FIND_VERSION IN LISTS RELEASES)
  string(REPLACE . ";" numbers ${PACKAGE_FIND_VERSION})
  list(POP_FRONT numbers PACKAGE_FIND_VERSION_MAJOR PACKAGE_FIND_VERSION_MINOR)
  unset(PACKAGE_VERSION_COMPATIBLE)
  include(${BUILD}/sagitta-config-version.cmake)
  if(NOT PACKAGE_VERSION_COMPATIBLE)
    message(FATAL_ERROR "find_package(sagitta ${PACKAGE_FIND_VERSION}) refuses ${VERSION}")
  endif()
endforeach()
