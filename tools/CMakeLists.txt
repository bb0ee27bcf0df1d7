trihop_library(trihop_tools)
# CLI11 and toml++ report by exceptions.
trihop_unit(syntax FOLDERS cli/syntax COLD OPTIONS -fexceptions)
trihop_unit(experiments FOLDERS experiments)
trihop_unit(commands COLD)
target_link_libraries(trihop_tools PUBLIC trihop_resolver PRIVATE CLI11::CLI11 PkgConfig::toml)
target_compile_definitions(trihop_tools PRIVATE TRIHOP_VERSION="${PROJECT_VERSION}")
trihop_embed_text(trihop_tools ${PROJECT_SOURCE_DIR}/examples/example.com.zone trihop::tools::demo example_zone)

add_executable(trihop main.cpp)
target_link_libraries(trihop PRIVATE trihop_tools)
# Leaves the table of library addresses read-only from the start.
target_link_options(trihop PRIVATE LINKER:-z,relro,-z,now)
set_target_properties(trihop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
