#include "resolver/write/transfer/fetch.h"
#include "tests/resolver/write/transfer/two_clusters.h"

namespace trihop::resolver {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class TransfersOut : public TwoClusters {
 protected:
  wire::Result<wire::RecordList> axfr(std::optional<wire::TsigKey> key) {
    return cluster_.finish(fetch_zone(contact(std::move(key)), apex_));
  }

  Transferred ixfr(uint32_t serial) {
    const wire::Record soa = wire::parse_record(fmt::format("@ SOA ns admin {} 1 1 1 1", serial), apex_).value();
    return cluster_.finish(fetch_changes(contact(key_), soa)).value();
  }

  /// Without the SOA record.
  static Lines owners_in(const wire::RecordList& records) {
    Lines owners;
    for (const wire::RecordView record : records) {
      if (record.type != wire::RrType::soa) {
        owners.emplace_back(record.owner.first_label());
      }
    }
    return owners;
  }
};

TEST_F(TransfersOut, AreAllowedByKeyOrByNetwork) {
  EXPECT_EQ(axfr(key_).value().size(), 6);
  EXPECT_THAT(axfr(std::nullopt).error(), HasSubstr("REFUSED"));
  allow(primary(), {.transfer_networks = {dht::Subnet::parse("198.51.100.0/24").value()}});
  EXPECT_THAT(axfr(key_).error(), HasSubstr("REFUSED"));
  allow(primary(), {.transfer_networks = {dht::Subnet::parse("192.0.2.0/24").value()}});
  EXPECT_TRUE(axfr(std::nullopt));
  EXPECT_THAT(cluster_.finish(fetch_zone(contact(key_), name("www"))).error(), HasSubstr("NOTAUTH"));
}

TEST_F(TransfersOut, IxfrGivesTheNetChangesSinceAKeptVersion) {
  ASSERT_EQ(update(primary(), {"fleeting 60 TXT x", "alias ANY ANY"}), "NOERROR");
  ASSERT_EQ(update(primary(), {"fleeting ANY ANY", "new 60 TXT x"}), "NOERROR");
  const Transferred changes = ixfr(1);
  ASSERT_EQ(changes.steps.size(), 1);
  EXPECT_THAT(owners_in(changes.steps[0].removed), ElementsAre("alias"));
  EXPECT_THAT(owners_in(changes.steps[0].added), ElementsAre("new"));
  for (const uint32_t up_to_date : {3, 4}) {
    const Transferred nothing = ixfr(up_to_date);
    EXPECT_TRUE(nothing.records.empty() && nothing.steps.empty());
  }
  EXPECT_EQ(ixfr(0).records.size(), 6);
}

TEST_F(TransfersOut, IxfrFromASerialThatTwoVersionsShareGivesTheWholeZone) {
  ASSERT_TRUE(import(primary(), std::string(small_zone) + "more TXT x\n"));
  ASSERT_EQ(update(primary(), {"new 60 TXT x"}), "NOERROR");
  EXPECT_EQ(ixfr(1).records.size(), 8);
}

/// Takes two seconds over each message.
struct SlowClient final : ReplySink {
  explicit SlowClient(dht::Clock& own_clock) : clock(own_clock) {}

  dht::Task<bool> send(wire::Bytes message) override {
    records += wire::Message::parse(message).value().answers.size();
    co_await clock.sleep(2s);
    co_return true;
  }

  dht::Clock& clock;
  size_t records = 0;
};

TEST_F(TransfersOut, ASlowTransferOutlastsItsVersion) {
  ASSERT_TRUE(import(primary(), large_zone()));
  allow(primary(), {.transfer_networks = {dht::Subnet::parse("0.0.0.0/0").value()}});
  SlowClient client(cluster_.simulator());
  const DnsRequest request{wire::Message::query(apex_, wire::RrType::axfr).to_wire(),
                           {FakeOutside::client_address, Transport::tcp}};
  dht::Scope transferring(cluster_.simulator());
  transferring.spawn(primary().responder().respond(request, &client));
  for (size_t version = 0; version <= max_kept_versions; ++version) {
    ASSERT_TRUE(import(primary(), fmt::format("{}edition TXT {}\n", small_zone, version)));
  }
  run_for(2min);
  EXPECT_EQ(client.records, 2007);
}

TEST_F(TransfersOut, NotifyIsSentOnceForTheClusterAndRepeatedUntilAnswered) {
  ASSERT_TRUE(import(node(0), small_zone));
  allow(node(0), {.grants = {{key_.name}}, .notify = {{FakeOutside::server_address}, key_.name}});
  run_for(1min);
  EXPECT_EQ(outside_.count("NOTIFY"), 1);
  ASSERT_EQ(update(node(1), {"a 60 TXT x"}), "NOERROR");
  run_for(1min);
  EXPECT_EQ(outside_.count("NOTIFY"), 2);
  outside_.server = nullptr;
  ASSERT_EQ(update(node(1), {"b 60 TXT x"}), "NOERROR");
  run_for(5min);
  EXPECT_EQ(outside_.count("NOTIFY"), 2 + Notifier::max_attempts);
}

TEST_F(TransfersOut, AnotherNodeFinishesTheNotifyOfOneThatDies) {
  ASSERT_TRUE(import(node(0), small_zone));
  outside_.server = nullptr;
  allow(node(0), {.notify = {{FakeOutside::server_address}}});
  run_for(500ms);
  ASSERT_EQ(outside_.count("NOTIFY"), 1);
  cluster_.host(steward()).crash();
  size_t answered = 0;
  outside_.server = &primary();
  outside_.on_response = [&answered](wire::Bytes&) { ++answered; };
  run_for(10s);
  EXPECT_EQ(answered, 1);
}

}  // namespace
}  // namespace trihop::resolver
