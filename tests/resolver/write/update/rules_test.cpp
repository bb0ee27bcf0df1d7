#include "tests/support/updated_cluster.h"

namespace trihop::resolver {
namespace {

using ::testing::HasSubstr;
using wire::RrType;

class UpdateRules : public UpdatedCluster {
 protected:
  void SetUp() override { start(1); }

  std::string send(const Lines& changes, const Lines& prerequisites = {}) {
    return update(node(0), changes, prerequisites);
  }
  std::string served(std::string_view owner, RrType type = RrType::a) { return ask(node(0), owner, type); }
  uint32_t serial() { return root(node(0)).serial; }
};

TEST_F(UpdateRules, EveryFormOfPrerequisite) {
  ASSERT_EQ(send({"a.empty 60 TXT x"}), "NOERROR");
  const std::vector<std::pair<Lines, std::string>> cases{
      {{"WWW ANY ANY"}, "NOERROR"},
      {{"none ANY ANY"}, "NXDOMAIN"},
      {{"empty ANY ANY"}, "NXDOMAIN"},
      {{"empty NONE ANY"}, "NOERROR"},
      {{"www NONE ANY"}, "YXDOMAIN"},
      {{"www ANY A"}, "NOERROR"},
      {{"alias ANY A"}, "NXRRSET"},
      {{"www NONE TXT"}, "NOERROR"},
      {{"www NONE A"}, "YXRRSET"},
      {{"www A 192.0.2.3", "www A 192.0.2.2", "www A 192.0.2.2"}, "NOERROR"},
      {{"alias CNAME WWW"}, "NOERROR"},
      {{"www A 192.0.2.2"}, "NXRRSET"},
      {{"www A 192.0.2.2", "www A 192.0.2.3", "www A 192.0.2.4"}, "NXRRSET"},
      {{"www 1 ANY A"}, "FORMERR"},
      {{"www NONE A 192.0.2.2"}, "FORMERR"},
      {{"www.elsewhere. ANY A"}, "NOTZONE"}};
  for (const auto& [prerequisites, rcode] : cases) {
    const uint32_t before = serial();
    EXPECT_EQ(send({fmt::format("new 60 TXT {}", before)}, prerequisites), rcode) << prerequisites[0];
    EXPECT_EQ(serial(), before + (rcode == "NOERROR" ? 1 : 0)) << prerequisites[0];
  }
}

TEST_F(UpdateRules, DeletesARecordAnRrsetOrAName) {
  ASSERT_EQ(send({"www 60 TXT x", "www 60 MX 1 ns", "www NONE A 192.0.2.2"}), "NOERROR");
  EXPECT_EQ(served("www"), "192.0.2.3");
  ASSERT_EQ(send({"www ANY A"}), "NOERROR");
  EXPECT_EQ(served("www"), "NOERROR");
  ASSERT_EQ(send({"www ANY ANY"}), "NOERROR");
  EXPECT_EQ(served("www"), "NXDOMAIN");
}

TEST_F(UpdateRules, EmptyNonTerminalsComeAndGoWithTheirChildren) {
  ASSERT_EQ(send({"a.b.c 60 TXT x", "d.c 60 TXT x"}), "NOERROR");
  EXPECT_EQ(served("b.c"), "NOERROR");
  ASSERT_EQ(send({"a.b.c ANY ANY"}), "NOERROR");
  EXPECT_EQ(served("b.c") + served("c"), "NXDOMAINNOERROR");
  ASSERT_EQ(send({"d.c ANY TXT"}), "NOERROR");
  EXPECT_EQ(served("c"), "NXDOMAIN");
}

TEST_F(UpdateRules, WhatChangesNothingLeavesTheSerial) {
  const std::vector<Lines> passed_over{{"www 60 A 192.0.2.2"},
                                       {"gone ANY ANY"},
                                       {"www 60 CNAME ns"},
                                       {"alias 60 A 192.0.2.9"},
                                       {"@ ANY NS"},
                                       {"@ ANY SOA"},
                                       {"@ ANY ANY"},
                                       {"@ NONE NS ns"},
                                       {"@ 60 SOA a b 1 1 1 1 1"},
                                       {"www 60 SOA a b 9 1 1 1 1"},
                                       {"ns ANY A", "ns 60 A 192.0.2.1"}};
  for (const Lines& changes : passed_over) {
    EXPECT_EQ(send(changes), "NOERROR") << changes[0];
    EXPECT_EQ(node(0).catalog().find(apex_)->current().number, 1) << changes[0];
  }
}

TEST_F(UpdateRules, TheOperatorIsToldWhatWouldBePassedOver) {
  Update update = update_of({"fine 60 TXT x", "www 60 CNAME ns"});
  update.key.reset();
  EXPECT_THAT(apply(node(0), update).reason, HasSubstr("a CNAME must stand alone"));
  EXPECT_EQ(served("fine"), "NXDOMAIN");
}

TEST_F(UpdateRules, AnAdditionSetsTheTtlOfItsRrsetAndReplacesAnAlias) {
  ASSERT_EQ(send({"www 5 A 192.0.2.4", "alias 60 CNAME ns"}), "NOERROR");
  const wire::Message response = cluster_.finish(ask_node(node(0), name("www"), RrType::a)).value();
  EXPECT_THAT(response.answers, ::testing::AllOf(::testing::SizeIs(3), Each(::testing::Field(&wire::Record::ttl, 5))));
  EXPECT_EQ(served("alias", RrType::cname), "ns.example.test.");
}

TEST_F(UpdateRules, AGivenSerialStandsAndTheNextSkipsZero) {
  for (const uint32_t given : {0x7fffffffU, 0xfffffff0U, 0xffffffffU}) {
    ASSERT_EQ(send({fmt::format("@ 60 SOA ns admin {} 1 1 1 1", given)}), "NOERROR");
    EXPECT_EQ(serial(), given);
  }
  ASSERT_EQ(send({"new 60 TXT x"}), "NOERROR");
  EXPECT_EQ(serial(), 1);
}

TEST_F(UpdateRules, OneFaultyChangeStopsAll) {
  EXPECT_EQ(send({"new 60 TXT x", "www.elsewhere. 60 TXT x"}), "NOTZONE");
  EXPECT_EQ(send({"new 60 TXT x", "www 60 ANY A"}), "FORMERR");
  EXPECT_EQ(send({"new 60 TXT x", "new 60 NSEC www A"}), "REFUSED");
  Lines huge{"new 60 TXT x"};
  for (int i = 0; i < 300; ++i) {
    huge.push_back(fmt::format("big 60 TXT {:x<250}", i));
  }
  EXPECT_THAT(apply(node(0), update_of(huge)).reason, HasSubstr("would not fit in any answer"));
  EXPECT_EQ(serial(), 1);
}

TEST_F(UpdateRules, AKeyKeepsToItsNamesAndTypes) {
  allow(node(0), {.grants = {{key_.name, {name("www"), name("*.dyn")}, {RrType::txt}},
                             {key_.name, {name("mail")}, {RrType::mx}}}});
  for (const char* change : {"WWW 60 TXT x", "a.b.dyn 60 TXT x", "a.b.dyn ANY ANY", "mail 60 MX 1 ns"}) {
    EXPECT_EQ(send({change}), "NOERROR") << change;
  }
  for (const char* change :
       {"www 60 A 192.0.2.9", "www ANY ANY", "a.www 60 TXT x", "dyn 60 TXT x", "mail 60 TXT x", "none ANY ANY"}) {
    EXPECT_EQ(send({"ok.dyn 60 TXT x", change}), "REFUSED") << change;
  }
  EXPECT_EQ(served("ok.dyn"), "NXDOMAIN");
  allow(node(0), {});
  EXPECT_EQ(send({}), "REFUSED");
}

TEST_F(UpdateRules, ASignedZoneIsRefusedWithTheReason) {
  ASSERT_TRUE(import(node(0), std::string(small_zone) + soa_signature));
  wire::Message request = wire::Message::query(apex_, RrType::soa);
  request.authority = update_of({"new 60 TXT x"}).changes;
  request.edns.emplace();
  const DnsRequest origin{.key_name = key_.name};
  const wire::Message response = cluster_.finish(node(0).updater().handle(origin, request));
  EXPECT_EQ(response.header.rcode, wire::Rcode::refused);
  EXPECT_THAT(response.edns.value().errors().at(0).text, HasSubstr("break the signatures"));
}

TEST_F(UpdateRules, AMessageNeedsASignatureAndAHostedZone) {
  const auto rcode_of = [this](std::string_view zone, RrType type, std::optional<wire::Name> key) {
    const wire::Message request = wire::Message::query(name(zone), type);
    const DnsRequest origin{.key_name = std::move(key)};
    return to_text(cluster_.finish(node(0).updater().handle(origin, request)).header.rcode);
  };
  EXPECT_EQ(rcode_of("@", RrType::soa, key_.name), "NOERROR");
  EXPECT_EQ(rcode_of("@", RrType::soa, std::nullopt), "REFUSED");
  EXPECT_EQ(rcode_of("@", RrType::a, key_.name), "FORMERR");
  EXPECT_EQ(rcode_of("www", RrType::soa, key_.name), "NOTAUTH");
}

TEST_F(UpdateRules, AnImportDiscardsUpdatesOnlyWhenToldTo) {
  ASSERT_TRUE(import(node(0), small_zone, {.only_if_file_changed = true}));
  ASSERT_EQ(send({"new 60 A 192.0.2.9"}), "NOERROR");
  const std::string edited = std::string(small_zone) + "more TXT x\n";
  EXPECT_TRUE(import(node(0), small_zone, {.only_if_file_changed = true}));
  EXPECT_FALSE(import(node(0), edited, {.only_if_file_changed = true}));
  EXPECT_THAT(import(node(0), edited).error(), HasSubstr("new.example.test. 60 IN A 192.0.2.9"));
  EXPECT_EQ(served("new"), "192.0.2.9");
  EXPECT_TRUE(import(node(0), edited, {.discard_updates = true}));
  EXPECT_EQ(served("new"), "NXDOMAIN");
}

TEST_F(UpdateRules, SupersededBlocksLeaveTheCache) {
  for (int i = 0; i < 20; ++i) {
    ASSERT_EQ(send({fmt::format("new 60 TXT {}", i)}), "NOERROR");
  }
  EXPECT_EQ(node(0).serving().blocks.usage().blocks, 1);
}

}  // namespace
}  // namespace trihop::resolver
