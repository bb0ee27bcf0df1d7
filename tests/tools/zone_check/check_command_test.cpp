#include "tools/zone_check/check_command.h"

#include <nlohmann/json.hpp>

#include "tests/zonefile/fixtures.h"

namespace trihop::tools {
namespace {

using ::testing::HasSubstr;

class CheckCommand : public ::testing::Test {
 protected:
  int check(const std::string& body, CheckOptions options = {}) {
    options.file = folder_.write("case.zone", zonefile::head + body);
    ::testing::internal::CaptureStdout();
    ::testing::internal::CaptureStderr();
    const int status = run_check(options);
    out_ = ::testing::internal::GetCapturedStdout();
    errors_ = ::testing::internal::GetCapturedStderr();
    return status;
  }

  testing::TempFolder folder_;
  std::string out_;
  std::string errors_;
};

TEST_F(CheckCommand, SumsUpAValidZoneAndWarnsOnStandardError) {
  EXPECT_EQ(check("child NS ns.child"), 0);
  EXPECT_EQ(out_, "z. is valid: serial 1, 3 records, 1 warning\n");
  EXPECT_THAT(errors_, HasSubstr("case.zone:4: warning: missing glue"));
}

TEST_F(CheckCommand, PrintsRecordsOnlyOfAValidZone) {
  EXPECT_EQ(check("a A 192.0.2.1", {.print = true}), 0);
  EXPECT_THAT(out_, ::testing::EndsWith("\na.z.\t300\tIN\tA\t192.0.2.1\n"));
  EXPECT_EQ(check("a A 192.0.2", {.print = true}), 1);
  EXPECT_EQ(out_, "");
  EXPECT_THAT(errors_, HasSubstr("case.zone:4: A record"));
}

TEST_F(CheckCommand, SpeaksJson) {
  EXPECT_EQ(check("a A 192.0.2.1", {.print = true, .json = true}), 0);
  EXPECT_EQ(nlohmann::json::parse(out_)["records"][2]["data"], "192.0.2.1");
  EXPECT_EQ(check("a A \xff", {.json = true}), 1);
  EXPECT_EQ(nlohmann::json::parse(out_)["faults"][0]["line"], 4);
}

TEST_F(CheckCommand, AMalformedOriginIsAWrongCall) {
  EXPECT_EQ(check("", {.origin = "a..b"}), 2);
  EXPECT_THAT(errors_, HasSubstr("--origin"));
}

}  // namespace
}  // namespace trihop::tools
