#include "tests/support/updated_cluster.h"
#include "wire/tsig_mac.h"

namespace trihop::resolver {
namespace {

struct FirstLevelAskIfFit {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::updates, 1);
  using Reply = bool;
};

/// A forwarded update as release 0.1.0 has it. It cannot be read with any byte to spare.
struct FirstLevelForward {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::updates, 2);
  using Reply = UpdateOutcome;

  Update update;

  static auto fields(auto& self) { return std::tie(self.update); }
};

/// Sends signed messages as a client does, so that the signature's whole way to the catalog is tested.
class UpdateCopies : public UpdatedCluster {
 protected:
  /// A message and its TSIG record, apart so that a test can alter what the MAC does not cover.
  struct Signed {
    wire::Bytes message;
    wire::TsigRecord tsig;

    wire::Bytes packet() const {
      wire::Bytes whole = message;
      tsig.append_to(whole);
      return whole;
    }
  };

  void start_at_latest_level(size_t nodes) {
    start(nodes);
    run_for(10s);
    ASSERT_EQ(ledger(0).level(), dht::latest_level);
  }

  const dht::Ledger& ledger(size_t at) { return node(at).cluster().consensus().ledger; }

  Signed sign(const Lines& changes, const Lines& prerequisites = {}, int64_t clock_lead = 0,
              uint16_t fudge = wire::tsig_fudge) {
    const Update update = update_of(changes, prerequisites);
    wire::Message message = wire::Message::query(apex_, wire::RrType::soa);
    message.header.id = ++last_id_;
    message.header.opcode = wire::Opcode::update;
    message.answers = update.prerequisites;
    message.authority = update.changes;
    message.edns.emplace();
    Signed made{message.to_wire(),
                {.key_name = key_.name,
                 .algorithm = wire::Name::from_text("hmac-sha256").value(),
                 .time_signed = static_cast<uint64_t>(cluster_.simulator().unix_seconds() + clock_lead),
                 .fudge = fudge,
                 .original_id = last_id_}};
    made.tsig.mac = wire::compute_mac(key_, {}, made.message, made.tsig, wire::TsigVariables::all);
    return made;
  }

  dht::Task<wire::Bytes> deliver(size_t at, const Signed& update, Transport transport = Transport::udp) {
    return node(at).responder().respond({update.packet(), {dht::Address::parse("192.0.2.7:4000").value(), transport}});
  }

  static std::string rcode_in(const wire::Bytes& response) {
    return to_text(wire::Message::parse(response).value().header.rcode);
  }

  std::string send(size_t at, const Signed& update, Transport transport = Transport::udp) {
    return rcode_in(cluster_.finish(deliver(at, update, transport)));
  }

  /// Starts all at once, each at the next node in turn.
  Lines race(const std::vector<Signed>& updates) {
    std::vector<wire::Bytes> responses(updates.size());
    dht::Scope racing(cluster_.simulator());
    for (size_t i = 0; i < updates.size(); ++i) {
      racing.spawn_into(responses[i], deliver(i % cluster_.size(), updates[i]));
    }
    EXPECT_TRUE(cluster_.simulator().run_until([&racing] { return racing.empty(); }, 1min, 1ms));
    Lines rcodes(responses.size());
    std::ranges::transform(responses, rcodes.begin(), rcode_in);
    return rcodes;
  }

  /// An update that has added the name `brief`, which has been deleted since.
  Signed add_and_delete() {
    Signed adding = sign({"brief 60 A 192.0.2.9"});
    EXPECT_EQ(send(0, adding), "NOERROR");
    EXPECT_EQ(send(0, sign({"brief ANY ANY"})), "NOERROR");
    return adding;
  }

  uint16_t last_id_ = 0;
};

TEST_F(UpdateCopies, ChangeNothingAtAnyNodeInAnyDisguise) {
  start_at_latest_level(3);
  const Signed first = add_and_delete();
  Signed renumbered = first;
  renumbered.message[0] ^= 0x55;
  Signed shouted = first;
  shouted.tsig.key_name = wire::Name::from_text("ROBOT").value();
  Signed truncated = first;
  truncated.tsig.mac.resize(16);
  const dht::Position position = ledger(0).position();
  for (size_t at = 0; at < 3; ++at) {
    EXPECT_EQ(send(at, first), "NOERROR");
    EXPECT_EQ(send(at, first, Transport::tcp), "NOERROR");
    EXPECT_EQ(send(at, renumbered), "NOERROR");
    EXPECT_EQ(send(at, shouted), "NOERROR");
    EXPECT_EQ(send(at, truncated), "NOTAUTH");
    EXPECT_EQ(ask(node(at), "brief"), "NXDOMAIN");
  }
  EXPECT_EQ(ledger(0).position(), position);
  EXPECT_EQ(send(1, sign({"brief 60 A 192.0.2.9"})), "NOERROR");
  EXPECT_EQ(ask(node(2), "brief"), "192.0.2.9");
}

TEST_F(UpdateCopies, OfAnUpdateThatChangedNothingChangeNothingLater) {
  start_at_latest_level(3);
  const Signed idle = sign({"gate ANY ANY"});
  const Signed unmet = sign({"new 60 TXT x"}, {"gate ANY A"});
  EXPECT_EQ(send(0, idle), "NOERROR");
  EXPECT_EQ(send(1, unmet), "NXRRSET");
  EXPECT_EQ(node(0).catalog().find(apex_)->current().number, 1);
  ASSERT_EQ(send(0, sign({"gate 60 A 192.0.2.9"})), "NOERROR");
  EXPECT_EQ(send(2, unmet), "NXRRSET");
  EXPECT_EQ(send(2, idle), "NOERROR");
  EXPECT_EQ(ask(node(0), "gate") + " " + ask(node(0), "new"), "192.0.2.9 NXDOMAIN");
}

TEST_F(UpdateCopies, InOneBatchGetTheFirstOnesAnswer) {
  start_at_latest_level(1);
  const Signed claim = sign({"lock 60 TXT x"}, {"lock NONE ANY"});
  EXPECT_THAT(race({claim, claim, sign({"lock ANY ANY"}), claim}), ::testing::Each("NOERROR"));
  EXPECT_EQ(ask(node(0), "lock"), "NXDOMAIN");
  EXPECT_EQ(node(0).catalog().find(apex_)->current().number, 2);
}

TEST_F(UpdateCopies, AgreeThoughSeveralNodesLead) {
  start_at_latest_level(5);
  const size_t first = steward();
  for (const size_t other : {(first + 1) % 5, (first + 2) % 5}) {
    cluster_.fabric().cut(first, other);
    cluster_.fabric().cut(other, first);
  }
  run_for(5s);
  cluster_.fabric().conditions().most_delay = 10ms;
  for (size_t round = 0; round < 20; ++round) {
    const std::string gate = fmt::format("gate{}", round);
    const std::string owner = fmt::format("new{}", round);
    // It fails where it comes before the gate opens, and would succeed where it comes after.
    std::vector updates(10, sign({owner + " 60 A 192.0.2.9"}, {gate + " ANY A"}));
    updates[round % 5] = sign({gate + " 60 A 192.0.2.9"});
    Lines rcodes = race(updates);
    rcodes.erase(rcodes.begin() + static_cast<std::ptrdiff_t>(round % 5));
    EXPECT_THAT(rcodes, ::testing::Each(ask(node(first), owner) == "NXDOMAIN" ? "NXRRSET" : "NOERROR")) << round;
  }
}

TEST_F(UpdateCopies, AreKnownFromASnapshotAndAfterEveryNodeRestarts) {
  start_at_latest_level(1);
  const Signed first = add_and_delete();
  // A newcomer starts from a snapshot.
  ASSERT_TRUE(cluster_.grow_to(3));
  for (size_t at = 0; at < 3; ++at) {
    cluster_.host(at).crash();
  }
  for (size_t at = 0; at < 3; ++at) {
    cluster_.host(at).start();
  }
  ASSERT_TRUE(cluster_.settle());
  cluster_.host(0).crash();
  EXPECT_EQ(send(1, first), "NOERROR");
  EXPECT_EQ(ask(node(2), "brief"), "NXDOMAIN");
}

TEST_F(UpdateCopies, AreJudgedAfreshOnlyIfTheFirstWasNotEvaluated) {
  start_at_latest_level(3);
  const Signed evaluated = add_and_delete();
  const Signed screened = sign({"a 60 A 192.0.2.9"});
  const Signed failed = sign({"b 60 A 192.0.2.9"});
  allow(node(0), {});
  EXPECT_EQ(send(1, evaluated), "NOERROR");
  EXPECT_EQ(send(1, screened), "REFUSED");
  allow(node(0), {.grants = {{key_.name}}});
  cluster_.host(2).machine.port.set_unplugged(true);
  run_for(5s);
  EXPECT_EQ(send(2, failed), "SERVFAIL");
  EXPECT_THAT((Lines{send(0, evaluated), send(0, screened), send(0, failed)}), ::testing::Each("NOERROR"));
  EXPECT_EQ(ask(node(0), "a") + ask(node(0), "b") + ask(node(0), "brief"), "192.0.2.9192.0.2.9NXDOMAIN");
}

TEST_F(UpdateCopies, ThatOutliveTheirReceiptGetBadtime) {
  start_at_latest_level(3);
  const Signed first = sign({"brief 60 A 192.0.2.9"}, {}, -3000, 7200);
  ASSERT_EQ(send(0, first), "NOERROR");
  ASSERT_EQ(send(0, sign({"brief ANY ANY"})), "NOERROR");
  const wire::Bytes response = cluster_.finish(deliver((steward() + 1) % 3, first));
  const wire::Message message = wire::Message::parse(response).value();
  EXPECT_EQ(message.header.rcode, wire::Rcode::notauth);
  EXPECT_EQ(wire::TsigRecord::parse(response, message.tsig_offset).value().error, wire::TsigError::badtime);
  EXPECT_THAT(message.edns.value().errors().at(0).text, ::testing::HasSubstr("tell from a copy"));
  EXPECT_EQ(ask(node(0), "brief"), "NXDOMAIN");
}

TEST_F(UpdateCopies, AClientWithAWrongClockAndAHugeFudgeLocksNobodyOut) {
  start_at_latest_level(1);
  const Signed first = add_and_delete();
  for (const int64_t clock_lead : {30000, 65000, -65000}) {
    EXPECT_EQ(send(0, sign({"odd 60 TXT x"}, {}, clock_lead, 65535)), "NOERROR");
    EXPECT_EQ(send(0, sign({"slow 60 TXT x"}, {}, -290)), "NOERROR");
  }
  EXPECT_EQ(send(0, first), "NOERROR");
  EXPECT_EQ(ask(node(0), "brief"), "NXDOMAIN");
}

TEST_F(UpdateCopies, LeaveNoReceiptAtTheFirstLevel) {
  cluster_.options().cluster.enrolment.highest_level = dht::first_level;
  start(3);
  for (size_t at = 0; at < 3; ++at) {
    EXPECT_EQ(send(at, sign({fmt::format("new 60 TXT {}", at)})), "NOERROR");
    const dht::Position position = ledger(0).position();
    EXPECT_EQ(send(at, sign({}, {"absent ANY A"})), "NXRRSET");
    EXPECT_EQ(ledger(0).position(), position);
  }
  EXPECT_EQ(node(0).catalog().receipts_of(key_.name), nullptr);
}

TEST_F(UpdateCopies, AreForwardedWithNoSignatureAtTheFirstLevel) {
  cluster_.options().cluster.enrolment.highest_level = dht::first_level;
  start(3);
  const size_t old = steward();
  const dht::Peer peer = node(old).cluster().messenger().self();
  cluster_.host(old).crash();
  dht::Messenger messenger(cluster_.host(old).machine.clock, cluster_.host(old).machine.port, peer, 1);
  dht::Service service(messenger);
  service.answer<FirstLevelAskIfFit>([](const dht::Peer&, const FirstLevelAskIfFit&) { return true; });
  service.answer<FirstLevelForward>(
      [](const dht::Peer&, const FirstLevelForward&) { return UpdateOutcome{wire::Rcode::notzone}; });
  EXPECT_EQ(send((old + 1) % 3, sign({"new 60 TXT x"})), "NOTZONE");
}

TEST_F(UpdateCopies, AreHandedBackToANodeThatHasNotLearntOfTheLevel) {
  start_at_latest_level(2);
  add_and_delete();
  const FirstLevelForward copy{update_of({"brief 60 A 192.0.2.9"})};
  const dht::Peer receiver = node(0).cluster().messenger().self();
  const UpdateOutcome outcome = cluster_.finish(node(1).cluster().messenger().call(receiver, copy, 5s)).value();
  EXPECT_EQ(outcome.rcode, wire::Rcode::servfail);
  EXPECT_FALSE(outcome.is_in_doubt);
  EXPECT_EQ(ask(node(0), "brief"), "NXDOMAIN");
}

}  // namespace
}  // namespace trihop::resolver
