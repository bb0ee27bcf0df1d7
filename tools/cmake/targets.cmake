# How folders become targets. A new source file needs no entry anywhere.

# Adds files to a target as one unit. Most of a compiler's time goes to the headers and templates that files share, so a
# large unit costs about half of what its folders would. Names in its files' unnamed namespaces must differ.
# OPTIONS are for the compiler.
function(trihop_add_unit target name)
  cmake_parse_arguments(PARSE_ARGV 2 unit "" "" "FILES;OPTIONS")
  target_sources(${target} PRIVATE ${unit_FILES})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TRIHOP_UNITY} UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${unit_FILES} PROPERTIES UNITY_GROUP ${name})
  # A source file with options of its own would be left out of its unit.
  if(TRIHOP_UNITY)
    set(unit_FILES ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${name}_cxx.cxx)
  endif()
  if(unit_OPTIONS)
    set_source_files_properties(${unit_FILES} PROPERTIES COMPILE_OPTIONS "${unit_OPTIONS}")
  endif()
endfunction()

# Makes a static library, to which trihop_unit() adds the files in and below the current folder, except a main.cpp.
macro(trihop_library target)
  add_library(${target} STATIC)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  # Our own code throws nothing, and the paths that would unwind it are an eighth of the build.
  target_compile_options(${target} PRIVATE -fno-exceptions)
  set(library ${target})
  file(GLOB_RECURSE files_left CONFIGURE_DEPENDS *.cpp)
  list(FILTER files_left EXCLUDE REGEX "/main\\.cpp$")
endmacro()

# Makes one unit of the library's files in and below FOLDERS, or of all, that no earlier unit has taken. Keep a unit
# under a minute of compiling. COLD is for code that runs at the pace of a person, and is optimised less.
function(trihop_unit name)
  cmake_parse_arguments(PARSE_ARGV 1 unit COLD "" "FOLDERS;OPTIONS")
  set(files ${files_left})
  if(unit_FOLDERS)
    list(JOIN unit_FOLDERS "|" choices)
    set(files "")
    foreach(file IN LISTS files_left)
      cmake_path(RELATIVE_PATH file OUTPUT_VARIABLE relative)
      if(relative MATCHES "^(${choices})/")
        list(APPEND files ${file})
      endif()
    endforeach()
  endif()
  if(unit_COLD)
    list(APPEND unit_OPTIONS ${TRIHOP_COLD_OPTIONS})
  endif()
  trihop_add_unit(${library} ${name} FILES ${files} OPTIONS ${unit_OPTIONS})
  list(REMOVE_ITEM files_left ${files})
  set(files_left ${files_left} PARENT_SCOPE)
endfunction()

# Compiles a text file into a target. Code declares it as `extern const std::string_view NAME;` in the given namespace.
function(trihop_embed_text target file namespace name)
  file(READ ${file} text)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(CONFIGURE OUTPUT embedded/${name}.cpp @ONLY CONTENT [[
#include <string_view>
namespace @namespace@ {
extern const std::string_view @name@ = R"embedded(@text@)embedded";
}
]])
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cpp)
endfunction()
