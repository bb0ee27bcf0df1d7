# Each NAME.cpp here is a libFuzzer target, built as tests/fuzz/fuzz_NAME. Without TRIHOP_FUZZ the same target is
# linked to replay/main.cpp, and runs as a test over corpus/NAME: its seeds, and every input that ever broke it.

file(GLOB targets CONFIGURE_DEPENDS *.cpp)
add_library(fuzz_replay OBJECT replay/main.cpp)

foreach(source IN LISTS targets)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE trihop_resolver)
  if(TRIHOP_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_compile_options(fuzz_${name} PRIVATE -O0)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
    add_dependencies(unit_tests fuzz_${name})
    add_test(NAME FuzzCorpus.${name} COMMAND fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
    set_tests_properties(FuzzCorpus.${name} PROPERTIES LABELS fuzz)
  endif()
endforeach()
