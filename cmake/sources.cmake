# The folders of src/ and tests/ that make the library. Each uses only those before it.
set(SAGITTA_LAYERS support numeric kernels operator fft fmm eigen connection grid plan mpi transform
                   sphere jacobi plane bindings/c)

# sagitta_add_sources(<target> [AS_ONE] <pattern>... [EXCEPT <regex>]) adds the files that match, in
# any sub-folder too.
#
# Most of a file's time in the compiler and in clang-tidy goes to the headers that its neighbours
# also include. So each top folder is one translation unit, or AS_ONE all of them are, and the names
# in a unit's unnamed namespaces must differ. A kernel stands alone, because Highway includes it
# again for each instruction set.
function(sagitta_add_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 arg AS_ONE EXCEPT "")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
       ${arg_UNPARSED_ARGUMENTS})
  if(arg_EXCEPT)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCEPT})
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SAGITTA_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} is_kernel REGEX "^#define HWY_TARGET_INCLUDE" LIMIT_COUNT 1)
    string(REGEX MATCH "^[^/]*" group ${source})
    if(arg_AS_ONE)
      set(group all)
    endif()
    if(NOT is_kernel)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
