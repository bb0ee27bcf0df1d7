# Build options, and the compiler flags that follow from them.

option(TRIHOP_TESTS "Build the tests" ON)
option(TRIHOP_WERROR "Treat warnings as errors" OFF)
option(TRIHOP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TRIHOP_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(TRIHOP_FUZZ "Build the libFuzzer targets (needs clang; implies TRIHOP_SANITIZE)" OFF)
option(TRIHOP_UNITY "Compile many files as one unit; turn off for clangd" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Assertions stay on in releases: a node that stops is safer than one that runs on past a broken invariant.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -g1")

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises the first two inside std::string and std::optional. The third mistakes the files of a unity build
  # for headers.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized -Wno-subobject-linkage)
  # GCC 12's straight-line vectoriser miscompiles a coroutine that resumes in the middle of a loop: it leaves a vector
  # of the frame's members unloaded on that path.
  add_compile_options(-fno-tree-slp-vectorize)
endif()
if(TRIHOP_WERROR)
  add_compile_options(-Werror)
endif()

if(TRIHOP_SANITIZE AND NOT TRIHOP_FUZZ)
  # Optimising instrumented code nearly doubles its compile time. That pays only where the simulations spend theirs.
  set(TRIHOP_COLD_OPTIONS -O0)
elseif(CMAKE_BUILD_TYPE STREQUAL "Release")
  # It compiles faster than -O0, which must write out every small function.
  set(TRIHOP_COLD_OPTIONS -Og)
endif()
if(TRIHOP_SANITIZE OR TRIHOP_FUZZ)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    # Clang 14 cannot compile a coroutine with this check.
    add_compile_options(-fno-sanitize=function)
  endif()
endif()
if(TRIHOP_SANITIZE_THREADS)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()
if(TRIHOP_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM)
  # These settings let checkouts in different folders share results.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE_PROGRAM})
endif()
find_program(MOLD_PROGRAM mold)
if(MOLD_PROGRAM AND NOT TRIHOP_FUZZ)
  add_link_options(-fuse-ld=mold)
endif()
