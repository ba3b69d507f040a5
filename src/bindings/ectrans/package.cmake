# The stand-in for ecTrans, as a folder with lib/, include/ectrans/ and a CMake package in it.

# Leaves of `#if DIALECT >= N` and `#if DIALECT < N` only the branch that holds.
function(sagitta_resolve_dialect variable dialect)
  set(text "${${variable}}")
  while(text MATCHES "#if DIALECT (>=|<) ([0-9]+)\n([^#]*)(#else\n([^#]*))?#endif\n")
    set(branch "${CMAKE_MATCH_5}")
    if((CMAKE_MATCH_1 STREQUAL "<" AND dialect LESS CMAKE_MATCH_2) OR
       (CMAKE_MATCH_1 STREQUAL ">=" AND dialect GREATER_EQUAL CMAKE_MATCH_2))
      set(branch "${CMAKE_MATCH_3}")
    endif()
    string(REPLACE "${CMAKE_MATCH_0}" "${branch}" text "${text}")
  endwhile()
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

# Writes a header for each routine of the sources, and lists their names. With `kind`, a header
# fixes its precision instead of taking parkind1's. With `suffix`, the routine's name ends in that,
# and a header in trans<suffix>/ gives it the plain name.
function(sagitta_write_interfaces names)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DIALECT;FOLDER;KIND;SUFFIX" SOURCES)
  set(found "")
  foreach(source IN LISTS arg_SOURCES)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(READ ${source} text)
    sagitta_resolve_dialect(text ${arg_DIALECT})
    while(text MATCHES "\nsubroutine ([a-z0-9_]+)(.*)")
      set(name ${CMAKE_MATCH_1})
      set(text "${CMAKE_MATCH_2}")
      string(FIND "${text}" "  block\n" end)
      string(SUBSTRING "${text}" 0 ${end} signature)
      if(arg_KIND)
        string(REPLACE "parkind1" "ec_parkind" signature "${signature}")
        string(REPLACE "jpim, jprb" "jpim, jprb => ${arg_KIND}" signature "${signature}")
      endif()
      set(symbol ${name}${arg_SUFFIX})
      file(CONFIGURE OUTPUT ${arg_FOLDER}/${symbol}.h
           CONTENT "interface\nsubroutine ${symbol}${signature}end subroutine\nend interface\n")
      if(arg_SUFFIX)
        string(TOUPPER ${name} upper)
        file(CONFIGURE OUTPUT ${arg_FOLDER}/trans${arg_SUFFIX}/${name}.h CONTENT
             "#define ${name} ${symbol}\n#define ${upper} ${symbol}\n#include \"../${symbol}.h\"\n")
      endif()
      list(APPEND found ${name})
    endwhile()
  endforeach()
  set(${names} ${found} PARENT_SCOPE)
endfunction()

# One shared library, which hides all but its `exports`. It has a copy of sagitta, unless a `base`
# library has that: the linker takes nothing from an archive that an earlier library defines.
function(sagitta_add_ectrans_library target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DIALECT;FOLDER;NAME;PRECISION;BASE" "SOURCES;EXPORTS")
  add_library(${target} SHARED ${arg_SOURCES})
  set(modules ${CMAKE_CURRENT_BINARY_DIR}/${target})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${arg_NAME} LIBRARY_OUTPUT_DIRECTORY ${arg_FOLDER}/lib
    Fortran_MODULE_DIRECTORY ${modules} INSTALL_RPATH "$ORIGIN;$ORIGIN/../../..")
  if(arg_DIALECT EQUAL 11)
    set_target_properties(${target} PROPERTIES SOVERSION 0d)  # Debian's
  endif()
  target_include_directories(${target} INTERFACE ${modules})
  target_compile_definitions(${target} PRIVATE
    DIALECT=${arg_DIALECT} $<$<STREQUAL:${arg_PRECISION},sp>:SINGLE>)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    # Tuning arguments are unused, and the callback's results are compared bit by bit. GCC takes an
    # array that an assignment allocates for one that is read before it is set.
    target_compile_options(${target} PRIVATE -Wno-unused-dummy-argument -Wno-compare-reals
                           -Wno-uninitialized -Wno-maybe-uninitialized
                           -ffp-contract=off -frecursive)
  endif()
  target_link_libraries(${target} PRIVATE
    ${arg_BASE} sagitta::fortran fiat parkind_${arg_PRECISION})
  if(NOT APPLE)
    list(TRANSFORM arg_EXPORTS REPLACE "[a-z0-9]$" "\\0_")
    file(CONFIGURE OUTPUT ${modules}.map CONTENT "{ global: ${arg_EXPORTS}; local: *; };\n")
    target_link_options(${target} PRIVATE LINKER:--version-script=${modules}.map)
  endif()
endfunction()

# sagitta_add_ectrans(<target> <1.1|openifs|1.7> <folder>). The target builds the libraries, and its
# property LIBRARIES lists them.
function(sagitta_add_ectrans target dialect_name folder)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  if(dialect_name STREQUAL 1.1)
    set(dialect 11)
  elseif(dialect_name STREQUAL openifs)
    set(dialect 13)
  elseif(dialect_name STREQUAL 1.7)
    set(dialect 17)
  else()
    message(FATAL_ERROR "SAGITTA_ECTRANS_DIALECT must be 1.1, openifs or 1.7, not ${dialect_name}")
  endif()
  # Another dialect's files would mislead a host.
  if(NOT "${${target}_WRITTEN_DIALECT}" STREQUAL "${dialect}")
    file(REMOVE_RECURSE ${folder}/include ${folder}/lib)
    set(${target}_WRITTEN_DIALECT ${dialect} CACHE INTERNAL "")
  endif()

  file(GLOB state CONFIGURE_DEPENDS ${here}/state/*.f90)
  file(GLOB calls CONFIGURE_DEPENDS ${here}/calls/*.[fF]90)
  file(GLOB routines CONFIGURE_DEPENDS ${here}/routines/*.F90)
  set(shared ${here}/routines/shared.F90)
  list(REMOVE_ITEM routines ${shared})
  set(headers DIALECT ${dialect} FOLDER ${folder}/include/ectrans)
  set(library DIALECT ${dialect} FOLDER ${folder})

  if(dialect LESS 17)
    set(stem trans)
    set(libraries "")
    sagitta_write_interfaces(names ${headers} SOURCES ${shared} ${routines})
  else()
    set(stem ectrans)
    set(libraries ${target}_common)
    sagitta_write_interfaces(names ${headers} KIND jprd SOURCES ${shared})
    # The other two use its Fortran modules, however the compiler spells their symbols.
    list(APPEND names "*ectrans_*" "*sagitta_base*" "*sagitta_problem*" "*sagitta_double*"
         "*sagitta_float*" "*sagitta_c_interface*")
    sagitta_add_ectrans_library(${target}_common ${library} NAME ectrans_common PRECISION dp
                                SOURCES ${state} ${shared} EXPORTS ${names})
  endif()
  set(precisions dp sp)
  set(kinds jprd jprm)
  foreach(precision kind IN ZIP_LISTS precisions kinds)
    set(own ${target}_${precision} ${library} NAME ${stem}_${precision} PRECISION ${precision})
    list(APPEND libraries ${target}_${precision})
    if(dialect LESS 17)
      sagitta_add_ectrans_library(${own} SOURCES ${state} ${shared} ${calls} ${routines}
                                  EXPORTS ${names})
      continue()
    endif()
    sagitta_write_interfaces(names ${headers} KIND ${kind} SUFFIX _${precision} SOURCES ${routines})
    list(TRANSFORM names REPLACE "(.+)" "\\1=\\1_${precision}" OUTPUT_VARIABLE renamings)
    list(TRANSFORM names APPEND _${precision})
    sagitta_add_ectrans_library(${own} BASE ${target}_common SOURCES ${calls} ${routines}
                                EXPORTS ${names})
    target_compile_definitions(${target}_${precision} PRIVATE ${renamings})
  endforeach()

  string(REGEX REPLACE "(.)(.)" "\\1.\\2.0" version ${dialect})
  include(CMakePackageConfigHelpers)
  configure_file(${here}/ectrans-config.cmake.in
                 ${folder}/lib/cmake/ectrans/ectrans-config.cmake @ONLY)
  write_basic_package_version_file(${folder}/lib/cmake/ectrans/ectrans-config-version.cmake
                                   VERSION ${version} COMPATIBILITY AnyNewerVersion)
  add_custom_target(${target} DEPENDS ${libraries})
  set_target_properties(${target} PROPERTIES LIBRARIES "${libraries}")
endfunction()
