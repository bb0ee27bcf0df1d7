#include <gmock/gmock.h>

#include <set>

#include "dht/consensus/proposer.h"
#include "dht/runtime/log.h"
#include "resolver/admin/declaration/call_log.h"
#include "resolver/admin/declaration/registry.h"

namespace trihop::resolver::admin {

OperationList serial_operations();

namespace {

struct Sample {
  Sample() {
    it.zone(zone);
    it.option("most_shown", "N", limit, "").within(1, 10);
    it.option("from", "CIDR", networks, "");
    it.flag("dry_run", dry_run, "");
    it.positional("file", path, "").local();
  }

  std::string fault_in(const char* json) const { return it.read(Json::parse(json)).error(); }

  Declaration it;
  wire::Name zone;
  std::optional<uint32_t> limit;
  std::vector<dht::Subnet> networks;
  bool dry_run = false;
  std::string path;
};

TEST(Arguments, WhatTheCommandLineStoresArrivesInTheNodesVariables) {
  Sample typed;
  const std::map<std::string, std::string> words{
      {"ZONE", "a.test"}, {"--most-shown", "7"}, {"--from", "10.0.0.0/8"}, {"--dry-run", "true"}, {"FILE", "here"}};
  for (const Argument& argument : typed.it.all()) {
    ASSERT_TRUE(argument.type->parse(words.at(argument.word), argument.value));
  }
  EXPECT_EQ(to_text(typed.it.write()), R"({"zone":"a.test.","most_shown":7,"from":["10.0.0.0/8"],"dry_run":true})");
  Sample received;
  ASSERT_TRUE(received.it.read(typed.it.write()));
  EXPECT_EQ(received.it.write(), typed.it.write());
  EXPECT_EQ(received.path, "");
}

TEST(Arguments, AFaultNamesItsArgument) {
  EXPECT_EQ(Sample().fault_in("{}"), "'zone' is wrong: it is missing");
  EXPECT_EQ(Sample().fault_in(R"({"zone": 1})"), "'zone' is wrong: it must be text");
  EXPECT_EQ(Sample().fault_in(R"({"zone": "a", "most_shown": 11})"), "'most_shown' is wrong: it must be from 1 to 10");
  EXPECT_EQ(Sample().fault_in(R"({"zone": "a", "most_shown": -1})"),
            "'most_shown' is wrong: it must be a whole number");
  EXPECT_EQ(Sample().fault_in(R"({"zone": "a", "dry_run": "yes"})"), "'dry_run' is wrong: it must be true or false");
  EXPECT_EQ(Sample().fault_in(R"({"zone": "a", "file": "x"})"),
            "'file' is not one of: zone, most_shown, from, dry_run");
}

TEST(CallLog, AWriteIsLoggedIfItWorkedOrIsInDoubt) {
  struct Alice final : Caller {
    std::string who() const override { return "the token alice"; }
    void progress(std::string /*sentence*/) override {}
    dht::Task<bool> output(std::string /*piece*/) override { co_return false; }
  } alice;
  const DeclaredOperation call(find_operation("zone.delete")->make);
  const Json arguments{{"zone", "a.test"}};
  ASSERT_TRUE(call.declaration.read(arguments));
  const Request request{"zone.delete", arguments, {}, alice};
  dht::log::configure(dht::log::Level::info, dht::log::Format::text);
  testing::internal::CaptureStderr();
  log_call(call.declaration, request, dht::failure("refused"));
  log_call(call.declaration, request, dht::failure("lost contact; {}", dht::outcome_unknown));
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_THAT(log,
              testing::HasSubstr("warning: the token alice made the call zone.delete on a.test., which failed: lost"));
  EXPECT_THAT(log, testing::Not(testing::HasSubstr("refused")));
}

TEST(Operations, TheOneInContributingHasACommandAndARoute) {
  const DeclaredOperation example(serial_operations().at(0));
  EXPECT_EQ(example.declaration.topic, Topic::zones);
  EXPECT_EQ(example.declaration.route.value().path, "/zones/{zone}/serial");
  EXPECT_EQ(example.operation->in_words({{"serial", 7}}), "7\n");
}

TEST(Operations, EachIsDeclaredWholeAndOnce) {
  std::set<std::string> taken;
  for (const DeclaredOperation& known : all_operations()) {
    const Declaration& it = known.declaration;
    SCOPED_TRACE(it.name);
    EXPECT_TRUE(taken.insert(std::string(it.name)).second);
    EXPECT_TRUE(it.summary.ends_with('.'));
    EXPECT_EQ(it.topic.has_value(), !it.examples.empty());
    if (it.route) {
      EXPECT_TRUE(taken.insert(fmt::format("{} {}", static_cast<int>(it.route->method), it.route->path)).second);
      EXPECT_TRUE(taken.insert(fmt::format("id {}", it.route->id)).second);
      EXPECT_NE(it.route->gives_master_file, !known.operation->result_schema().parts.empty());
      EXPECT_EQ(it.route->has_zone(), it.route->path.starts_with("/zones/{zone}"));
      EXPECT_TRUE(it.right != Right::read || it.route->method == Method::get);
    }
  }
  EXPECT_TRUE(taken.contains("zone.list"));
}

}  // namespace
}  // namespace trihop::resolver::admin
