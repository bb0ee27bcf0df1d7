#include "tests/resolver/write/transfer/two_clusters.h"

namespace trihop::resolver {
namespace {

using ::testing::HasSubstr;

class TransfersIn : public TwoClusters {
 protected:
  wire::Result<ImportResult> follow() {
    const Remotes primaries{{FakeOutside::server_address}, key_.name};
    wire::Result<ImportResult> taken = cluster_.finish(node(0).secondaries().follow(apex_, primaries, {}));
    run_for(5s);
    outside_.requests.clear();
    return taken;
  }

  std::string notify(size_t at, const dht::Address& from) {
    const wire::Message message = wire::Message::query(apex_, wire::RrType::soa);
    const DnsRequest request{.client = {from}};
    const wire::Message response = cluster_.finish(node(at).secondaries().handle(request, message));
    run_for(500ms);
    return to_text(response.header.rcode);
  }

  void expect_everywhere(std::string_view owner, const std::string& answer) {
    for (SimulatedHost* host : cluster_.hosts_up()) {
      EXPECT_EQ(ask(host->node(), owner), answer) << "at node " << host->machine.port.index();
    }
  }

  void restart_all() {
    for (size_t index = 0; index < cluster_.size(); ++index) {
      cluster_.host(index).start();
    }
    ASSERT_TRUE(cluster_.simulator().run_until([this] { return cluster_.hosts_up().size() == 3; }, 1min, 1ms));
  }
};

TEST_F(TransfersIn, OneNodeRefreshesForTheClusterAndWritesNothingWhileNothingChanges) {
  ASSERT_TRUE(follow());
  const dht::Position position = node(0).cluster().consensus().ledger.position();
  run_for(500s);
  EXPECT_EQ(outside_.requests, Lines(5, "SOA"));
  EXPECT_EQ(node(0).cluster().consensus().ledger.position(), position);

  ASSERT_EQ(update(primary(), {"a.new 60 A 192.0.2.9", "www ANY ANY"}), "NOERROR");
  run_for(100s);
  expect_everywhere("a.new", "192.0.2.9");
  expect_everywhere("www", "NXDOMAIN");
  EXPECT_EQ(outside_.count("IXFR"), 1);
  EXPECT_EQ(outside_.count("AXFR"), 0);
}

TEST_F(TransfersIn, NotifyFromThePrimaryWorksAtAnyNode) {
  ASSERT_TRUE(follow());
  EXPECT_EQ(notify(0, FakeOutside::client_address), "REFUSED");
  for (size_t at = 0; at < 3; ++at) {
    ASSERT_EQ(update(primary(), {fmt::format("n{} 60 A 192.0.2.9", at)}), "NOERROR");
    EXPECT_EQ(notify(at, {FakeOutside::server_address.ip, 4711}), "NOERROR");
    expect_everywhere(fmt::format("n{}", at), "192.0.2.9");
  }
}

TEST_F(TransfersIn, AnotherNodeTakesOverFromOneThatDies) {
  ASSERT_TRUE(follow());
  cluster_.host(steward()).crash();
  ASSERT_EQ(update(primary(), {"new 60 A 192.0.2.9"}), "NOERROR");
  run_for(105s);
  expect_everywhere("new", "192.0.2.9");
}

TEST_F(TransfersIn, ASignedZoneFollowsByIxfr) {
  ASSERT_TRUE(import(primary(), large_zone() + soa_signature));
  ASSERT_TRUE(follow());
  std::string next = large_zone() + soa_signature + "new A 192.0.2.9\n";
  next.replace(next.find("admin 1"), 7, "admin 2");
  ASSERT_TRUE(import(primary(), next));
  notify(1, FakeOutside::server_address);
  expect_everywhere("new", "192.0.2.9");
  EXPECT_EQ(root(node(0)).record_count, root(primary()).record_count);
  EXPECT_EQ(outside_.requests, (Lines{"SOA", "IXFR"}));
}

TEST_F(TransfersIn, ChangesThatDoNotFitAreFollowedByAxfr) {
  ASSERT_TRUE(follow());
  ASSERT_TRUE(cluster_.finish(primary().commands().delete_zone(apex_)));
  ASSERT_TRUE(import(primary(), std::string(small_zone) + "unseen TXT x\nnew A 192.0.2.9\n"));
  allow(primary(), {.grants = {{key_.name}}, .transfer_keys = {key_.name}});
  ASSERT_EQ(update(primary(), {"unseen ANY ANY"}), "NOERROR");
  notify(1, FakeOutside::server_address);
  expect_everywhere("new", "192.0.2.9");
  EXPECT_EQ(outside_.requests, (Lines{"SOA", "IXFR", "AXFR"}));
}

TEST_F(TransfersIn, AnIxfrThatGetsOnlyTheNewSoaRecordSoonGivesWayToAxfr) {
  const Remotes unsigned_primaries{{FakeOutside::server_address}};
  allow(primary(), {.grants = {{key_.name}}, .transfer_networks = {dht::Subnet::parse("192.0.2.0/24").value()}});
  ASSERT_TRUE(cluster_.finish(node(0).secondaries().follow(apex_, unsigned_primaries, {})));
  run_for(5s);
  ASSERT_EQ(update(primary(), {"new 60 A 192.0.2.9"}), "NOERROR");
  outside_.on_response = [this](wire::Bytes& bytes) {
    if (outside_.requests.back() == "IXFR") {
      wire::Message message = wire::Message::parse(bytes).value();
      message.answers.resize(1);
      bytes = message.to_wire();
    }
  };
  notify(1, FakeOutside::server_address);
  run_for(4s);
  expect_everywhere("new", "192.0.2.9");
  EXPECT_EQ(outside_.requests.back(), "AXFR");
}

TEST_F(TransfersIn, ADamagedOrUnfinishedTransferChangesNothing) {
  ASSERT_TRUE(import(primary(), large_zone()));
  int seen = 0;
  outside_.on_response = [&seen](wire::Bytes& message) { message[message.size() / 2] ^= ++seen == 3 ? 1 : 0; };
  EXPECT_FALSE(follow());
  outside_.on_response = [&seen](wire::Bytes& message) { message.resize(++seen < 3 ? message.size() : 0); };
  seen = 0;
  EXPECT_THAT(follow().error(), HasSubstr("192.0.2.1:53 did not answer in time"));
  EXPECT_EQ(node(0).catalog().find(apex_), nullptr);
}

TEST_F(TransfersIn, OnlyThePrimaryChangesTheZoneUntilItIsPromoted) {
  ASSERT_TRUE(follow());
  Update addition = update_of({"new 60 TXT x"});
  addition.key.reset();
  EXPECT_THAT(apply(node(1), addition).reason, HasSubstr("secondary"));
  EXPECT_THAT(import(node(1), large_zone()).error(), HasSubstr("secondary"));
  allow(node(0), {});
  EXPECT_TRUE(apply(node(1), addition).succeeded());
  run_for(300s);
  EXPECT_EQ(outside_.requests, Lines());
}

TEST_F(TransfersIn, AZoneThatIsPromotedWhileItsStewardIsSoughtLeavesNoTraffic) {
  const auto frames_in_ten_minutes = [this] {
    run_for(1min);
    const uint64_t before = cluster_.fabric().frames_carried();
    run_for(10min);
    return cluster_.fabric().frames_carried() - before;
  };
  ASSERT_TRUE(follow());
  const uint64_t while_following = frames_in_ten_minutes();

  constexpr dht::Duration search_time = 250ms;
  const size_t sought = steward();
  const size_t seeker = (sought + 1) % 3;
  cluster_.fabric().conditions().distance = [=](size_t from, size_t to) {
    return from == seeker && to == sought ? search_time : dht::Duration::zero();
  };
  const wire::Message message = wire::Message::query(apex_, wire::RrType::soa);
  const DnsRequest request{.client = {FakeOutside::server_address}};
  const dht::Instant notified = cluster_.simulator().now();
  ASSERT_TRUE(cluster_.finish(node(seeker).secondaries().handle(request, message)).header.aa);
  allow(node((sought + 2) % 3), {});
  ASSERT_FALSE(node(seeker).catalog().find(apex_)->access.is_secondary());
  ASSERT_LT(cluster_.simulator().now() - notified, search_time);
  cluster_.fabric().conditions().distance = nullptr;

  // Asking after the zone every two seconds would take 1,200 frames.
  EXPECT_LT(frames_in_ten_minutes(), while_following + 300);
}

TEST_F(TransfersIn, ExpiryOutlastsRestartsAndTakeoversWhateverTheCalendarsSay) {
  ASSERT_TRUE(follow());
  outside_.server = nullptr;
  cluster_.host(1).machine.clock.shift_calendar(1'000'000);
  run_for(400s);
  restart_all();
  run_for(200s);
  cluster_.host(steward()).crash();
  run_for(380s);
  expect_everywhere("ns", "192.0.2.1");
  run_for(80s);
  expect_everywhere("ns", "SERVFAIL");
  restart_all();
  expect_everywhere("ns", "SERVFAIL");

  cluster_.host(1).machine.clock.shift_calendar(-1'000'000);
  outside_.server = &primary();
  run_for(30s);
  expect_everywhere("ns", "192.0.2.1");
}

TEST_F(TransfersIn, AZoneWhosePrimariesFailIsAProblemBeforeItExpires) {
  const auto kinds_after = [this](dht::Duration span) {
    run_for(span);
    std::string kinds;
    for (const dht::Problem& problem : cluster_.finish(node(1).status().survey()).problems) {
      kinds += problem.kind;
    }
    return kinds;
  };
  ASSERT_TRUE(follow());
  outside_.server = nullptr;
  EXPECT_EQ(kinds_after(300s), "");
  EXPECT_EQ(kinds_after(400s), "zone_expiring");
  EXPECT_EQ(kinds_after(400s), "zone_expired");
  outside_.server = &primary();
  EXPECT_EQ(kinds_after(30s), "");
}

TEST_F(TransfersIn, ANodeThatIsCutOffLetsAStaleZoneExpire) {
  ASSERT_TRUE(follow());
  cluster_.host(2).machine.port.set_unplugged(true);
  ASSERT_EQ(update(primary(), {"new 60 A 192.0.2.9"}), "NOERROR");
  run_for(1010s);
  EXPECT_EQ(ask(node(2), "new"), "SERVFAIL");
  EXPECT_EQ(ask(node(0), "new"), "192.0.2.9");
  cluster_.host(2).machine.port.set_unplugged(false);
  run_for(30s);
  expect_everywhere("new", "192.0.2.9");
}

}  // namespace
}  // namespace trihop::resolver
