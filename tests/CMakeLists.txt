find_package(GTest REQUIRED)

set(SAGITTA_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Real files for the tests. The environment variable of this name overrides it.")
add_compile_definitions(SAGITTA_DATA="${SAGITTA_DATA}")

# The tests spend their time in the library, so optimising them further would only slow the build.
add_compile_options($<$<NOT:$<CONFIG:Debug>>:-O1>)

# tests/<layer>/*_test.cpp run in one process, and *_mpi_test.cpp at several rank counts.
list(TRANSFORM SAGITTA_LAYERS APPEND /*_test.cpp OUTPUT_VARIABLE serial_patterns)
list(TRANSFORM SAGITTA_LAYERS APPEND /*_mpi_test.cpp OUTPUT_VARIABLE mpi_patterns)

find_package(LAPACK REQUIRED)
add_library(test_main OBJECT main.cpp ../src/cli/measure/compensated.cpp
            ../src/cli/measure/domain_reference.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC sagitta_internal GTest::gtest GTest::gmock)

add_executable(serial_tests)
sagitta_add_sources(serial_tests AS_ONE ${serial_patterns} EXCEPT _mpi_test.cpp$)
target_link_libraries(serial_tests PRIVATE test_main LAPACK::LAPACK)

# Open MPI reads these, and others ignore them. They let it start as root and on fewer cores than
# ranks, where a rank that waits must give up its core.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_orte_execute_quiet=1 OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1
    PYTHONPYCACHEPREFIX=${PROJECT_BINARY_DIR}/bytecode)
# Looking for network cards and GPUs takes half of a process's start. Without any, Open MPI 5's TCP
# complains on every rank.
list(APPEND environment
     OMPI_MCA_pml=ob1 OMPI_MCA_btl=^openib,ofi,uct,tcp
     HWLOC_COMPONENTS=-pci,-opencl,-gl,-linuxio HWLOC_PLUGINS_PATH=/nonexistent)

# sagitta_emulate(<variable>): in a cross build, our programs in this command start in the emulator.
function(sagitta_emulate variable)
  if(CMAKE_CROSSCOMPILING_EMULATOR)
    list(TRANSFORM ${variable} REPLACE "^\\$<TARGET_FILE:" "${CMAKE_CROSSCOMPILING_EMULATOR};\\0")
    set(${variable} ${${variable}} PARENT_SCOPE)
  endif()
endfunction()

# Suites named Slow* are tests of their own, so `ctest -E Slow` runs the quick ones.
function(sagitta_add_test name)
  set(command ${ARGN})
  sagitta_emulate(command)
  add_test(NAME ${name} COMMAND ${command} --gtest_brief=1 --gtest_filter=-Slow*:*/Slow*)
  add_test(NAME ${name}.Slow COMMAND ${command} --gtest_brief=1 --gtest_filter=Slow*:*/Slow*)
  set_tests_properties(${name} ${name}.Slow PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1500)
endfunction()

sagitta_add_test(serial $<TARGET_FILE:serial_tests>)
# The longest tests start first.
set_tests_properties(serial.Slow PROPERTIES COST 1000)

if(NOT SAGITTA_MPI)
  add_test(NAME examples.alone.Slow
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/without_mpi.sh ${PROJECT_BINARY_DIR})
endif()

# Everything else starts ranks, and compares the two exchanges.
if(NOT SAGITTA_FFTW_MPI)
  message(STATUS "Without MPI and FFTW's MPI library, only the serial tests are built")
  return()
endif()

add_executable(mpi_tests)
sagitta_add_sources(mpi_tests AS_ONE ${mpi_patterns})
target_sources(mpi_tests PRIVATE mpi/watch.cpp)
target_link_libraries(mpi_tests PRIVATE test_main)
if(SAGITTA_SANITIZE STREQUAL thread AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # The C driver leaves out the sanitizer's operator new, which would collide with ours.
  set_target_properties(mpi_tests PROPERTIES LINKER_LANGUAGE C)
endif()

set(mpirun ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
foreach(ranks 1 2 3 7)
  sagitta_add_test(mpi.${ranks} ${mpirun} ${ranks} $<TARGET_FILE:mpi_tests> ${MPIEXEC_POSTFLAGS})
  # Ranks that wait for each other waste their time beside another test.
  set_tests_properties(mpi.${ranks} mpi.${ranks}.Slow PROPERTIES PROCESSORS ${ranks})
endforeach()

# A program that exits with 0 if it passes.
function(sagitta_add_check name)
  set(command ${ARGN})
  sagitta_emulate(command)
  add_test(NAME ${name} COMMAND ${command})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment};OMP_NUM_THREADS=1" TIMEOUT 1500)
endfunction()

sagitta_add_check(layers ${CMAKE_CURRENT_SOURCE_DIR}/layers.sh)

if(BUILD_SHARED_LIBS AND NOT APPLE)
  set(all_errors $<IF:$<STREQUAL:${CMAKE_CXX_COMPILER_ID},GNU>,-fmax-errors=0,-ferror-limit=0>)
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_folders)
  sagitta_add_check(symbols ${CMAKE_CURRENT_SOURCE_DIR}/install/symbols.sh
    $<TARGET_FILE:sagitta_internal> $<TARGET_FILE_DIR:sagitta> ${CMAKE_CXX_COMPILER} -std=c++20
    ${all_errors} ${mpi_folders})
endif()

# It links the library as a host does, so with a shared one its exceptions cross the boundary.
add_executable(without_mpi mpi/without_mpi.cpp)
target_link_libraries(without_mpi PRIVATE sagitta)
sagitta_add_check(without_mpi $<TARGET_FILE:without_mpi>)

# A host that links FFTW's OpenMP library ahead of the threads library that we bring.
find_library(FFTW3_OMP_LIBRARY fftw3_omp)
if(FFTW3_OMP_LIBRARY)
  add_executable(fftw_omp_host fft/fftw_omp_host.cpp)
  target_link_libraries(fftw_omp_host PRIVATE ${FFTW3_OMP_LIBRARY} sagitta deps::fftw)
  sagitta_add_check(fftw_omp_host $<TARGET_FILE:fftw_omp_host>)
endif()

add_executable(fftw_wrappers_host mpi/fftw_wrappers_host.cpp)
target_link_libraries(fftw_wrappers_host PRIVATE sagitta deps::fftw)
sagitta_add_check(fftw_wrappers_host $<TARGET_FILE:fftw_wrappers_host>)

if(SAGITTA_PETSC)
  add_executable(petsc_tests bindings/petsc/shells_test.cpp)
  target_link_libraries(petsc_tests PRIVATE test_main sagitta::petsc)
  sagitta_add_check(petsc.3 ${mpirun} 3 $<TARGET_FILE:petsc_tests> --gtest_brief=1)
endif()
if(SAGITTA_SCALAPACK)
  add_executable(scalapack_tests bindings/scalapack/dense_test.cpp)
  target_link_libraries(scalapack_tests PRIVATE test_main sagitta::scalapack)
  foreach(ranks 1 3 4)
    sagitta_add_check(scalapack.${ranks} ${mpirun} ${ranks} $<TARGET_FILE:scalapack_tests>
                      --gtest_brief=1)
  endforeach()
endif()

if(SAGITTA_FORTRAN)
  add_executable(fortran_tests bindings/module_test.f90)
  target_link_libraries(fortran_tests PRIVATE sagitta::fortran)
  foreach(ranks 1 3)
    sagitta_add_check(fortran.${ranks} ${mpirun} ${ranks} $<TARGET_FILE:fortran_tests>)
  endforeach()

  # The examples are built here for the linters, and run from outside the tree.
  add_subdirectory(../examples ${PROJECT_BINARY_DIR}/examples EXCLUDE_FROM_ALL)
  foreach(way installed fetched)
    sagitta_add_check(examples.${way}.Slow ${CMAKE_CURRENT_SOURCE_DIR}/install/examples.sh ${way}
                      ${PROJECT_BINARY_DIR} ${mpirun})
  endforeach()
  set_tests_properties(examples.fetched.Slow PROPERTIES COST 1000)
endif()

# The stand-in for ecTrans beside the real one, whose dialect is 1.1. The other dialects and the slow
# tests are for jobs/deep.sh, which gives CTest the configuration `Deep`.
if(SAGITTA_ECTRANS AND SAGITTA_ECTRANS_DIALECT STREQUAL 1.1 AND SAGITTA_PYTHON)
  add_subdirectory(bindings/ectrans/dialects ectrans EXCLUDE_FROM_ALL)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  list(JOIN mpirun " " launcher)
  set(pytest ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider
             ${CMAKE_CURRENT_SOURCE_DIR}/bindings/ectrans/test_hosts.py -m)
  add_test(NAME ectrans COMMAND ${pytest} "not slow")
  add_test(NAME ectrans.deep COMMAND ${pytest} slow CONFIGURATIONS Deep)
  set_tests_properties(ectrans ectrans.deep PROPERTIES TIMEOUT 1500 PROCESSORS 5 ENVIRONMENT
    "${environment};SAGITTA_BUILD=${PROJECT_BINARY_DIR};SAGITTA_MPIRUN=${launcher}")
endif()

add_subdirectory(compatibility)

# Only for the linters: jobs/stress.sh builds it with libFuzzer.
add_library(fuzz_parsers OBJECT EXCLUDE_FROM_ALL fuzz/parsers.cpp)
target_link_libraries(fuzz_parsers PRIVATE sagitta_internal)

file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
foreach(source IN LISTS benchmarks)
  cmake_path(GET source STEM name)
  add_executable(bench_${name} ${source})
  target_include_directories(bench_${name} PRIVATE .)
  target_link_libraries(bench_${name} PRIVATE sagitta_internal)
  set_target_properties(bench_${name} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endforeach()

if(NOT SAGITTA_COMMAND)
  return()
endif()

if(SAGITTA_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  list(JOIN mpirun " " launcher)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    sagitta_add_check(python.${name} ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${script})
    set_property(TEST python.${name} APPEND PROPERTY ENVIRONMENT
      PYTHONPATH=${PROJECT_BINARY_DIR}/python SAGITTA_PROGRAM=$<TARGET_FILE:sagitta_command>
      SAGITTA_DEFAULT_DATA=${SAGITTA_DATA} "SAGITTA_MPIRUN=${launcher}")
  endforeach()
  set_tests_properties(python.test_cluster PROPERTIES PROCESSORS 64)
endif()

# These tests start mpirun themselves, so they never initialise MPI.
add_executable(command_tests)
sagitta_add_sources(command_tests AS_ONE io/*.cpp cli/*.cpp)
add_dependencies(command_tests sagitta_command)
target_include_directories(command_tests PRIVATE .)
target_link_libraries(command_tests PRIVATE sagitta_cli GTest::gmock_main)
target_compile_options(command_tests PRIVATE -O0)

set(program $<TARGET_FILE:sagitta_command>)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  target_compile_definitions(command_tests PRIVATE SAGITTA_EMULATED)
  sagitta_emulate(program)
  list(JOIN program "' '" words)
  set(program ${CMAKE_CURRENT_BINARY_DIR}/emulated_sagitta)
  file(GENERATE OUTPUT ${program} CONTENT "#!/bin/sh\nexec '${words}' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
list(JOIN environment " " assignments)
list(JOIN MPIEXEC_PREFLAGS " " preflags)
target_compile_definitions(command_tests PRIVATE
  SAGITTA_TESTS="${CMAKE_CURRENT_SOURCE_DIR}"
  SAGITTA_PROGRAM="${program}"
  SAGITTA_ENVIRONMENT="${assignments}"
  SAGITTA_MPIRUN="${MPIEXEC_EXECUTABLE} ${preflags} ${MPIEXEC_NUMPROC_FLAG}")

include(GoogleTest)
gtest_discover_tests(command_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
