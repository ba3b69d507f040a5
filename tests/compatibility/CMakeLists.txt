# Each release has a folder here, which freeze.py writes and which never changes afterwards.
# docs/versions.md has the promise that these tests keep.

# A release's programs need not be free of later warnings, and are not for the linters.
add_compile_options(-O0 -w)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)

add_custom_target(compatibility_examples)
file(GLOB releases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} [0-9]*)
foreach(release IN LISTS releases)
  sagitta_add_check(compatibility.${release}.frozen ${CMAKE_COMMAND}
    -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/${release} -P ${CMAKE_CURRENT_SOURCE_DIR}/frozen.cmake)

  file(GLOB sources ${release}/examples/*.c ${release}/examples/*.cpp ${release}/examples/*.f90)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} needs_petsc REGEX "sagitta/petsc.hpp")
    if(source MATCHES "f90$")
      set(library sagitta::fortran)
    elseif(needs_petsc)
      set(library sagitta::petsc)
    else()
      set(library sagitta::sagitta)
    endif()
    if(NOT TARGET ${library})
      continue()
    endif()
    cmake_path(GET source FILENAME name)
    string(MAKE_C_IDENTIFIER released_${release}_${name} program)
    add_executable(${program} ${source})
    target_link_libraries(${program} PRIVATE ${library} m)
    add_dependencies(compatibility_examples ${program})
    sagitta_add_check(compatibility.${release}.${name} ${mpirun} 3 $<TARGET_FILE:${program}>)
  endforeach()
endforeach()

list(JOIN releases " " releases)
sagitta_add_check(compatibility.versions ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION}
  "-DRELEASES=${releases}" -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
  -P ${CMAKE_CURRENT_SOURCE_DIR}/versions.cmake)

if(SAGITTA_COMMAND AND SAGITTA_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  sagitta_add_check(compatibility.names_and_files ${Python_EXECUTABLE} -m pytest -q
                    -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_releases.py)
  set_property(TEST compatibility.names_and_files APPEND PROPERTY ENVIRONMENT
               SAGITTA_BUILD=${PROJECT_BINARY_DIR})
endif()
