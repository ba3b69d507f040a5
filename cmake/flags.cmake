function(sagitta_add_c_options)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${ARGN}>")
endfunction()

# Double-double arithmetic needs every rounding to stay where it is written, and so do equal bits
# between a vector loop and its remainder. The kernels ask for their FMAs by name.
sagitta_add_c_options(-ffp-contract=off -fno-fast-math -fno-math-errno)
sagitta_add_c_options(-Wall -Wextra -Wpedantic -Wshadow)
add_compile_options("$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-Wall;-Wextra>")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in `"text" + std::string`, where there are none.
  sagitta_add_c_options(-Wno-restrict)
endif()

if(SAGITTA_UNITY)
  # GCC takes a source file that a folder's unit includes for a header.
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endif()

if(SAGITTA_WERROR)
  add_compile_options(-Werror)
endif()
if(SAGITTA_SANITIZE)
  add_compile_options(-fsanitize=${SAGITTA_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  # With sanitizers, GCC gives false warnings of this kind inside the standard library.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  # To pass on an absent array, gfortran fills a descriptor from unset strides, and then drops it.
  add_compile_options($<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-fno-sanitize=signed-integer-overflow>)
  add_link_options(-fsanitize=${SAGITTA_SANITIZE})
endif()
