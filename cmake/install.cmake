include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/sagitta)

# All that `cmake --install` needs, without the tests.
add_custom_target(sagitta_installable)

# An installed target finds our shared libraries in this folder, from its own.
function(sagitta_look_beside target folder)
  if(BUILD_SHARED_LIBS AND APPLE)
    set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH @loader_path/${folder})
  elseif(BUILD_SHARED_LIBS)
    set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH $ORIGIN/${folder})
  endif()
endfunction()

# sagitta_install_library(<target> <description> <requires> <cflags> <libs>): with its pkg-config
# file, which finds the prefix from its own place. MPI comes from the compiler's wrapper.
function(sagitta_install_library target description requires cflags libs)
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${SAGITTA_SOVERSION})
  sagitta_look_beside(${target} .)
  add_dependencies(sagitta_installable ${target})
  install(TARGETS ${target} EXPORT sagitta_targets)
  string(REPLACE _ - name ${target})
  file(RELATIVE_PATH to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH include_dir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/library.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# What a C or Fortran linker needs for a static C++ library.
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "c\\+\\+|^m$")
list(TRANSFORM runtime PREPEND -l)
set(threads -pthread)
if(SAGITTA_OPENMP)
  set(threads ${OpenMP_CXX_LIBRARIES})
endif()
string(JOIN " " libraries ${SAGITTA_LIBRARIES} ${threads} ${runtime})
if(SAGITTA_MPI)
  set(mpi_flags "-DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX")
else()
  set(mpi_flags "-I\${includedir}/sagitta/without_mpi")
  install(FILES src/fallback/mpi/mpi.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sagitta/without_mpi)
endif()
sagitta_install_library(sagitta "Spherical harmonic transforms" "" "${mpi_flags}" "${libraries}")
install(DIRECTORY include/sagitta TYPE INCLUDE REGEX "/(petsc|scalapack).hpp$" EXCLUDE)

if(SAGITTA_FORTRAN)
  sagitta_install_library(sagitta_fortran "sagitta's Fortran module" sagitta
                          "-I\${includedir}/sagitta/fortran" "")
  install(DIRECTORY ${PROJECT_BINARY_DIR}/modules/
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sagitta/fortran)
endif()
if(SAGITTA_ECTRANS)
  # No search path has this folder, so it hides the real ecTrans only when a user asks for that.
  set(folder ${CMAKE_INSTALL_LIBDIR}/sagitta/ectrans)
  get_target_property(libraries sagitta_ectrans LIBRARIES)
  add_dependencies(sagitta_installable sagitta_ectrans)
  install(TARGETS ${libraries} LIBRARY DESTINATION ${folder}/lib)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/ectrans/include DESTINATION ${folder})
  install(DIRECTORY ${PROJECT_BINARY_DIR}/ectrans/lib/cmake DESTINATION ${folder}/lib)
endif()
if(SAGITTA_PETSC)
  sagitta_install_library(sagitta_petsc "sagitta's shells for PETSc" "sagitta PETSc" "" "")
  install(FILES include/sagitta/petsc.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sagitta)
endif()
if(SAGITTA_SCALAPACK)
  sagitta_install_library(sagitta_scalapack "sagitta's dense eigensolver" sagitta ""
                          ${SCALAPACK_LIBRARY})
  install(FILES include/sagitta/scalapack.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sagitta)
endif()
if(SAGITTA_COMMAND)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  sagitta_look_beside(sagitta_command ${to_libraries})
  add_dependencies(sagitta_installable sagitta_command)
  install(TARGETS sagitta_command)
endif()

install(EXPORT sagitta_targets NAMESPACE sagitta:: FILE sagitta-targets.cmake
        DESTINATION ${package_dir})
configure_file(cmake/sagitta-config.cmake.in sagitta-config.cmake @ONLY)
write_basic_package_version_file(sagitta-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sagitta-config.cmake
              ${PROJECT_BINARY_DIR}/sagitta-config-version.cmake DESTINATION ${package_dir})
