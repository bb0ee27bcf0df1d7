# Each folder that holds *_test.cpp files becomes one program: tests/dht/net is built as tests/test_dht_net.
# Its tests carry the first folder's name as their CTest label.

include(GoogleTest)

file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)

# Every test that runs without the trihop program.
add_custom_target(unit_tests)

add_subdirectory(process/support)

foreach(folder IN LISTS test_folders)
  string(REPLACE "/" "_" program test_${folder})
  string(REGEX REPLACE "/.*" "" layer ${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)

  add_executable(${program})
  trihop_add_unit(${program} ${program} FILES ${sources})
  # Optimising GoogleTest's macros takes far longer than running them. The model of consensus is the exception.
  if(NOT folder STREQUAL "dht/consensus")
    target_compile_options(${program} PRIVATE -O0)
  endif()
  target_link_libraries(${program} PRIVATE GTest::gmock GTest::gtest_main PkgConfig::ldns)
  if(layer STREQUAL "process")
    target_link_libraries(${program} PRIVATE trihop_process_support)
    add_dependencies(${program} trihop)
  else()
    add_dependencies(unit_tests ${program})
    target_link_libraries(${program} PRIVATE trihop_${layer})
  endif()
  # Tests run in the project's root, and find the program under test in $TRIHOP.
  gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    PROPERTIES LABELS ${layer} TIMEOUT 300 ENVIRONMENT TRIHOP=$<TARGET_FILE:trihop>)
endforeach()

# The command that CONTRIBUTING.md shows is compiled, so that it stays true.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md)
file(READ ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md page)
string(REGEX REPLACE ".*```cpp\n(.*namespace trihop::resolver::admin\n)```.*" "\\1" example "${page}")
file(CONFIGURE OUTPUT serial.cpp @ONLY CONTENT "@example@")
target_sources(test_resolver_admin_declaration PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/serial.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/serial.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_subdirectory(browser)
add_subdirectory(fuzz)
add_subdirectory(layout)
add_subdirectory(process/install)
