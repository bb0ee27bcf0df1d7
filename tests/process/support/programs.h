#pragma once

#include <gmock/gmock.h>

#include <chrono>
#include <functional>
#include <string>
#include <vector>

/// Skips the test unless the program is installed.
#define TRIHOP_REQUIRE_PROGRAM(name)               \
  if (!::trihop::testing::has_program(name)) {     \
    GTEST_SKIP() << (name) << " is not installed"; \
  }

/// Skips the test unless it may make network and mount namespaces.
#define TRIHOP_REQUIRE_NAMESPACES()                                        \
  if (!::trihop::testing::run(::trihop::testing::in_namespaces("true"))) { \
    GTEST_SKIP() << "making namespaces needs root, with CAP_SYS_ADMIN";    \
  }

namespace trihop::testing {

using Arguments = std::vector<std::string>;

Arguments operator+(Arguments first, const Arguments& second);

/// What a program did. It is true if the program succeeded.
struct Outcome {
  int status = 0;
  std::string out;
  std::string errors;

  explicit operator bool() const { return status == 0; }
};

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

MATCHER(Succeeds, "") {
  return arg.status == 0;
}

MATCHER_P(Prints, text, "") {
  return arg.status == 0 && arg.out.find(text) != std::string::npos;
}

MATCHER_P2(Fails, status, text, "") {
  return arg.status == status && arg.errors.find(text) != std::string::npos;
}

/// Runs a program to its end, or kills it after two minutes.
Outcome run(const Arguments& command, const std::string& input = "");

/// The program under test: $TRIHOP, or else build/trihop.
std::string trihop_program();
Outcome run_trihop(const Arguments& arguments);

/// Also looks in the sbin folders, which it adds to PATH.
bool has_program(const std::string& name);

/// What to put before a command to run it with mounts, and a network, of its own, after a shell script has set them up.
Arguments in_namespaces(const std::string& set_up, bool own_network = true);

/// Whether the condition comes to hold. The limit is generous, since it is reached only when a test fails.
bool eventually(const std::function<bool()>& condition, std::chrono::seconds limit = std::chrono::seconds(60));

}  // namespace trihop::testing
