# Tests of installing, and of the manual's commands. Each *_test.py file is one test to CTest.

set(environment TRIHOP=$<TARGET_FILE:trihop> TRIHOP_BUILD=${PROJECT_BINARY_DIR}
  TRIHOP_PACKAGES=${CMAKE_CURRENT_BINARY_DIR}/packages PYTHONDONTWRITEBYTECODE=1)

file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts ITEMS ${CMAKE_CURRENT_SOURCE_DIR}/make_package.py)
  cmake_path(GET script STEM name)
  add_test(NAME Install.${name} COMMAND Python3::Interpreter ${script} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(Install.${name} PROPERTIES LABELS process TIMEOUT 300 SKIP_RETURN_CODE 77
    ENVIRONMENT "${environment}")
endforeach()

set_tests_properties(Install.make_package PROPERTIES FIXTURES_SETUP package)
set_tests_properties(Install.package_test Install.tutorial_test PROPERTIES FIXTURES_REQUIRED package)
