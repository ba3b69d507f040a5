# Double-double arithmetic needs every rounding to stay where it is written, and so do equal bits
# between a vector loop and its remainder. The kernels ask for their FMAs by name.
set(warnings -Wall -Wextra -Wpedantic -Wshadow)
set(SAGITTA_OPENMP_SIMD_FLAG -fopenmp-simd)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(arithmetic -ffp-contract=off -fno-fast-math -fno-math-errno)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "Clang$")
  # Also Apple's, Arm's, Cray's and Fujitsu's. The first flag can turn contraction back on.
  set(arithmetic -fno-fast-math -ffp-contract=off -fno-math-errno)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL IntelLLVM)
  # Its default is fast math, and `precise` still contracts.
  set(arithmetic -fp-model=precise -no-fma -no-ftz -fno-math-errno)
  # It warns that the second flag overrides a part of the first.
  list(APPEND warnings -Wno-overriding-option)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL NVHPC)
  set(arithmetic -Kieee -Mnofma -Mnofprelaxed -Mnodaz -Mnoflushz)
  set(warnings "")
  set(SAGITTA_OPENMP_SIMD_FLAG "")
else()
  message(WARNING "sagitta does not know the compiler '${CMAKE_CXX_COMPILER_ID}'. Put its flags "
          "against fast math and contraction to FMAs in CMAKE_CXX_FLAGS, or results lose digits. "
          "The tests Arithmetic.* and `sagitta verify` show whether they work.")
  set(arithmetic "")
  set(warnings "")
  set(SAGITTA_OPENMP_SIMD_FLAG "")
endif()
# The C compiler may be of another make, and no C source depends on its roundings.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${arithmetic};${warnings}>")
add_compile_options("$<$<COMPILE_LANG_AND_ID:C,GNU,Clang>:-Wall;-Wextra;-Wpedantic;-Wshadow>")
add_compile_options("$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-Wall;-Wextra>")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in `"text" + std::string`, where there are none.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  # GCC 11 sees a read past the end in `std::string::ends_with`.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-stringop-overread>)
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
