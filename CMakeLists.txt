cmake_minimum_required(VERSION 3.25)
project(trihop VERSION 0.2.0 DESCRIPTION "A DNS cluster with no primary and no external database" LANGUAGES CXX)

include(tools/cmake/options.cmake)
include(tools/cmake/dependencies.cmake)
include(tools/cmake/targets.cmake)

add_subdirectory(wire)
add_subdirectory(zonefile)
add_subdirectory(dht)
add_subdirectory(resolver)
add_subdirectory(tools)
add_subdirectory(packaging)

if(TRIHOP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
