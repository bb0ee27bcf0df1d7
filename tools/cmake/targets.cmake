# How folders become targets. A new source file needs no entry anywhere.

# Adds the given files to a target. The files of one folder compile as one unit, so that the headers they share are
# parsed once; names in their unnamed namespaces must therefore differ.
function(trihop_add_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TRIHOP_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REPLACE "/" "_" group ${folder})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    if(TRIHOP_UNOPTIMISED_FOLDERS AND folder MATCHES "${TRIHOP_UNOPTIMISED_FOLDERS}")
      # The option goes on the unit, because a source file with options of its own is left out of its unit.
      set(unit ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx)
      set_source_files_properties(${unit} PROPERTIES COMPILE_OPTIONS -O0)
    endif()
  endforeach()
endfunction()

# Makes a static library of every source file in and below the current folder, except a main.cpp.
function(trihop_library target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${target} STATIC)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  trihop_add_sources(${target} ${sources})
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
