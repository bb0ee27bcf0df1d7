#include "resolver/write/commit/stewards.h"

#include "resolver/zone/links.h"

namespace trihop::resolver {
namespace {

struct AskIfFit {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::updates, 1);
  using Reply = bool;
};

/// A steward that is merely busy should keep its zone: two at once undo each other's work.
constexpr dht::Duration least_wait_for_steward = std::chrono::milliseconds(300);

dht::Key steward_key(wire::NameView apex) {
  return {dht::scramble(group_of(apex))};
}

}  // namespace

Stewards::Stewards(dht::Cluster& cluster)
    : cluster_(cluster), messenger_(cluster.messenger()), searchers_(messenger_.clock()), service_(messenger_) {
  service_.answer<AskIfFit>([this](const dht::Peer&, AskIfFit) -> dht::Result<bool> { return is_fit(); });
}

dht::Task<dht::Peer> Stewards::find(wire::Name apex) {
  if (seems_own(apex) && is_fit()) {
    co_return messenger_.self();
  }
  const auto [entry, is_new] = searches_.try_emplace(apex, messenger_.clock());
  const dht::Future<dht::Peer> found = entry->second;
  if (is_new) {
    searchers_.spawn(search(apex, found));
  }
  co_return co_await found.get();
}

bool Stewards::seems_own(wire::NameView apex) const {
  std::vector<dht::Peer> holders = cluster_.overlay().route(steward_key(apex)).holders;
  messenger_.health().put_suspects_last(holders);
  return !holders.empty() && holders.front().id == messenger_.self().id;
}

dht::Task<> Stewards::search(wire::Name apex, dht::Future<dht::Peer> found) {
  const dht::Result<std::vector<dht::Peer>> holders = co_await cluster_.router().holders(steward_key(apex));
  const dht::Peer steward = co_await first_fit(holders.value_or(std::vector<dht::Peer>()));
  searches_.erase(apex);
  found.set(steward);
}

dht::Task<dht::Peer> Stewards::first_fit(std::vector<dht::Peer> candidates) {
  const AskIfFit question;
  for (const dht::Peer& candidate : candidates) {
    if (!messenger_.health().is_suspect(candidate.id)) {
      const dht::Duration timeout = std::max(least_wait_for_steward, 2 * messenger_.health().patience(candidate.id));
      if (const dht::Result<bool> fit = co_await messenger_.call(candidate, question, timeout); fit.value_or(false)) {
        co_return candidate;
      }
    }
  }
  co_return messenger_.self();
}

bool Stewards::is_fit() const {
  const dht::Ledger& ledger = cluster_.consensus().ledger;
  const auto member = ledger.charter().members.find(messenger_.self().id);
  return member != ledger.charter().members.end() && !member->second.leaving && !ledger.disk_error();
}

}  // namespace trihop::resolver
