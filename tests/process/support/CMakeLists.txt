trihop_library(trihop_process_support)
trihop_unit(support OPTIONS -O0 -fexceptions)
target_link_libraries(trihop_process_support PUBLIC trihop_tools GTest::gmock)
