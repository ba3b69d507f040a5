# What the shared libraries export. The linker is told by patterns of mangled names, so the headers
# need no marks, and the standard library's templates are hidden too.

# sagitta_public_names(<variable> <header>...) lists the classes and functions that the headers
# declare in their namespace, which are the lines that are not indented.
function(sagitta_public_names variable)
  set(names "")
  foreach(header IN LISTS ARGN)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    file(READ ${header} text)
    string(REGEX MATCHALL "\n(class|struct) [A-Za-z0-9]+ " classes "${text}")
    string(REGEX MATCHALL "\n[A-Za-z][^\n(=;]* [a-z0-9_]+\\(" functions "${text}")
    list(APPEND names ${classes} ${functions})
  endforeach()
  list(TRANSFORM names REPLACE ".* ([A-Za-z0-9_]+).$" "\\1")
  list(REMOVE_DUPLICATES names)
  set(${variable} ${names} PARENT_SCOPE)
endfunction()

# sagitta_export(<target> NAMES <name in sagitta::>... [SYMBOLS <pattern>...]) hides all else.
function(sagitta_export target)
  if(NOT BUILD_SHARED_LIBS)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "NAMES;SYMBOLS")
  # A handler may know an exception by the address of its type, so all must share one.
  set(patterns ${arg_SYMBOLS} _ZTIN7sagitta5ErrorE _ZTSN7sagitta5ErrorE)
  foreach(name IN LISTS arg_NAMES)
    string(LENGTH ${name} length)
    set(scope 7sagitta${length}${name})
    if(NOT name MATCHES "^[A-Z]")
      list(APPEND patterns _ZN${scope}*)
      continue()
    endif()
    # Of a class, or of a template on the precision: constructors, destructors, operators, and members
    # whose names are in lower case. That leaves out its Impl.
    foreach(class _ZN${scope} _ZNK${scope} _ZN${scope}I[df]E _ZNK${scope}I[df]E)
      list(APPEND patterns ${class}[CDa-z]* ${class}[1-9][a-z]* ${class}[1-9][0-9][a-z]*)
    endforeach()
  endforeach()

  set(file ${CMAKE_CURRENT_BINARY_DIR}/${target}.exports)
  if(APPLE)
    # Its linker refuses a missing name, but not a pattern without a match.
    list(TRANSFORM patterns REPLACE "^([^*]+)\\*?$" "_\\1*")
    list(JOIN patterns "\n" text)
    target_link_options(${target} PRIVATE LINKER:-exported_symbols_list,${file})
  else()
    list(TRANSFORM patterns REPLACE "^([^*]+)\\*?$" "\\1*")
    set(text "{ global: ${patterns}; local: *; };")
    target_link_options(${target} PRIVATE LINKER:--version-script=${file})
  endif()
  file(CONFIGURE OUTPUT ${file} CONTENT "${text}\n")
  set_target_properties(${target} PROPERTIES LINK_DEPENDS ${file} VISIBILITY_INLINES_HIDDEN ON)
endfunction()
