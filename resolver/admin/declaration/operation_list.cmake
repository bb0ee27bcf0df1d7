# Writes operations_by_file(), so that a new file in operations/ needs no entry anywhere.

file(GLOB files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/../operations/*.cpp)
set(declarations "")
set(calls "")
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(APPEND declarations "OperationList ${name}_operations();\n")
  string(APPEND calls "${name}_operations(),\n")
endforeach()
file(CONFIGURE OUTPUT embedded/operation_list.cpp @ONLY CONTENT [[
#include "resolver/admin/declaration/operation_list.h"
namespace trihop::resolver::admin {
@declarations@
std::vector<OperationList> operations_by_file() { return {@calls@}; }
}
]])
target_sources(trihop_resolver PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded/operation_list.cpp)
