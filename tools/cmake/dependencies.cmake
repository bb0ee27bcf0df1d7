# Every library comes from the system; tools/scripts/install-packages installs them on Debian. The versions are those of
# Debian 12, the oldest that is tested. All that are missing or too old are named at once.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

set(lacking "")

# For a library that CMake knows, or that describes itself to CMake. Some take only their own major version for a match,
# so the comparison is made here.
macro(trihop_need_package name least debian_package)
  find_package(${name} QUIET ${ARGN})
  string(TOUPPER ${name} upper_name)
  set(found_version "${${name}_VERSION}")
  if(NOT found_version)
    set(found_version "${${upper_name}_VERSION}")
  endif()
  trihop_judge_library(${name} "${${name}_FOUND}" "${found_version}" ${least} ${debian_package})
endmacro()

# For one that pkg-config knows. Its target is PkgConfig::NAME.
macro(trihop_need_module name module least debian_package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  trihop_judge_library(${module} "${${name}_FOUND}" "${${name}_VERSION}" ${least} ${debian_package})
endmacro()

function(trihop_judge_library name is_found version least debian_package)
  if(NOT is_found)
    set(lacking "${lacking}\n  ${name} ${least} or later is missing (on Debian, ${debian_package})" PARENT_SCOPE)
  elseif(version VERSION_LESS least)
    set(lacking "${lacking}\n  ${name} ${version} is too old; ${least} or later is needed" PARENT_SCOPE)
  endif()
endfunction()

trihop_need_package(Boost 1.74 libboost-dev CONFIG)
trihop_need_package(CLI11 2.1 libcli11-dev)
trihop_need_package(fmt 9.1 libfmt-dev)
trihop_need_package(nlohmann_json 3.11 nlohmann-json3-dev)
trihop_need_package(OpenSSL 3.0 libssl-dev)
trihop_need_package(spdlog 1.10 libspdlog-dev)
trihop_need_package(SQLite3 3.40 libsqlite3-dev)
trihop_need_package(tl-expected 1.0 libexpected-dev)
trihop_need_module(idn2 libidn2 2.3 libidn2-dev)
trihop_need_module(ldns ldns 1.8 libldns-dev)
trihop_need_module(toml tomlplusplus 3.3 libtomlplusplus-dev)
trihop_need_module(uv libuv 1.44 libuv1-dev)
trihop_need_module(xxhash libxxhash 0.8 libxxhash-dev)
if(TRIHOP_TESTS)
  trihop_need_package(GTest 1.12 libgmock-dev)
  trihop_need_package(Python3 3.11 python3)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  trihop_judge_library(GCC TRUE ${CMAKE_CXX_COMPILER_VERSION} 12 g++)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  trihop_judge_library(Clang TRUE ${CMAKE_CXX_COMPILER_VERSION} 14 clang)
endif()

if(lacking)
  message(FATAL_ERROR "trihop cannot be built here:${lacking}")
endif()

# Without this, the headers of ldns redefine bool, true and false.
target_compile_definitions(PkgConfig::ldns INTERFACE HAVE_STDBOOL_H)
