#include "tests/process/support/programs.h"

namespace trihop::testing {
namespace {

TEST(Benchmark, EveryPartRunsAtATinySize) {
  for (const char* program : {"python3", "dnsperf", "gdnsd", "nsd", "knotd", "dnssec-signzone"}) {
    TRIHOP_REQUIRE_PROGRAM(program);
  }
  const Outcome outcome = run({"tools/bench/speed.py", "--trial", "--trihop", trihop_program()});
  for (const char* row :
       {"| gdnsd | ", "missing, NSEC3", "| warm member", "| 100 zones", "| 5 | none", "| repairing"}) {
    EXPECT_THAT(outcome, Prints(row));
  }
}

}  // namespace
}  // namespace trihop::testing
