#include "resolver/query/recursion/forward/loop_detector.h"

#include <algorithm>

#include "dht/runtime/log.h"

namespace trihop::resolver {
namespace {

constexpr dht::Duration loop_test_timeout = std::chrono::seconds(2);

std::string derive_mark(std::string_view purpose, dht::ByteView secret) {
  wire::Bytes input = wire::to_bytes(wire::as_bytes(purpose));
  wire::append(input, secret);
  return dht::to_string(dht::Key::of(input));
}

}  // namespace

LoopDetector::LoopDetector(dht::Clock& clock, dht::Random& random, Upstream& upstream, dht::ByteView cluster_secret)
    : clock_(clock),
      random_(random),
      upstream_(upstream),
      label_prefix_(fmt::format("trihop-loop-{}-", derive_mark("loop test name", cluster_secret))),
      tests_(clock) {
  const std::string proof = derive_mark("loop test answer", cluster_secret);
  proof_.push_back(proof.size());
  wire::append(proof_, wire::as_bytes(proof));
}

void LoopDetector::suspect(const dht::Address& server, const wire::Name& suffix) {
  if (Verdict& verdict = verdicts_[{server, suffix}]; verdict.until <= clock_.now()) {
    verdict = {clock_.now() + verdict_lifetime};
    tests_.spawn(test(server, suffix));
  }
}

bool LoopDetector::loops(const dht::Address& server, const wire::Name& suffix) const {
  const auto verdict = verdicts_.find({server, suffix});
  return verdict != verdicts_.end() && verdict->second.loops && clock_.now() < verdict->second.until;
}

std::vector<dht::Address> LoopDetector::looping_servers() const {
  std::vector<dht::Address> servers;
  for (const auto& [tested, verdict] : verdicts_) {
    if (loops(tested.first, tested.second)) {
      servers.push_back(tested.first);
    }
  }
  return servers;
}

std::optional<wire::Record> LoopDetector::answer_to_test(wire::NameView name) const {
  if (!name.first_label().starts_with(label_prefix_)) {
    return std::nullopt;
  }
  return wire::Record{wire::Name(name), wire::RrType::txt, wire::RrClass::in, 0, proof_};
}

dht::Task<> LoopDetector::test(dht::Address server, wire::Name suffix) {
  const auto name = wire::child_name(fmt::format("{}{:x}", label_prefix_, random_.next()), suffix);
  if (!name) {
    co_return;
  }
  wire::Message query = wire::Message::query(*name, wire::RrType::txt, random_.next());
  // Without CD, a validating server on the way would withhold the unsigned answer.
  query.header.rd = query.header.cd = true;
  query.edns.emplace();
  wire::Result<wire::Message> response = wire::failure("no response");
  dht::Scope asking(clock_);
  asking.spawn_into(response, upstream_.exchange(server, std::move(query)));
  if (!asking.empty()) {
    co_await asking.task_ended().wait_for(loop_test_timeout);
  }
  if (response && std::any_of(response->answers.begin(), response->answers.end(),
                              [this](const wire::Record& record) { return record.rdata == proof_; })) {
    verdicts_[{server, suffix}].loops = true;
    ++loops_found_;
    dht::log::error(
        "forwarding loop: the upstream {} sends names under '{}' back to this cluster, so it is not used; "
        "point --forward at a resolver that does not depend on trihop",
        dht::to_string(server), suffix);
  }
}

}  // namespace trihop::resolver
