# The dashboard in headless Chromium. Debian's selenium is installed for Debian's Python, so that one comes first.
find_program(TRIHOP_SYSTEM_PYTHON python3 HINTS /usr/bin)

if(TRIHOP_SYSTEM_PYTHON)
  add_test(NAME Browser.Dashboard COMMAND ${TRIHOP_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py)
else()
  add_test(NAME Browser.Dashboard COMMAND sh -c "echo 'python3 is not installed: Skipped'; exit 77")
endif()
set_tests_properties(Browser.Dashboard PROPERTIES
  LABELS process TIMEOUT 300 SKIP_RETURN_CODE 77 ENVIRONMENT TRIHOP=$<TARGET_FILE:trihop>)
