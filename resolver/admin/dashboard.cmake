# Compiles every file of the dashboard into the library. api/site.cpp declares them.

set(dashboard ${CMAKE_CURRENT_LIST_DIR}/dashboard)
file(GLOB files CONFIGURE_DEPENDS ${dashboard}/*.html ${dashboard}/*.css ${dashboard}/*.js ${dashboard}/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
set(entries "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(READ ${file} text)
  string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(CONFIGURE OUTPUT embedded/dashboard_files.cpp @ONLY CONTENT [[
#include <map>
#include <string_view>
namespace trihop::resolver::http {
extern const std::map<std::string_view, std::string_view> dashboard_files = {@entries@};
}
]])
target_sources(trihop_resolver PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded/dashboard_files.cpp)
