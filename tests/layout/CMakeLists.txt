add_test(NAME Layout.rooms_test COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/rooms_test.py
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(Layout.rooms_test PROPERTIES LABELS layout)
