#include "dht/consensus/announcer.h"

namespace trihop::dht {
namespace {

constexpr int announce_attempts = 2;
constexpr Duration announce_timeout = 1s;
constexpr Duration longest_announcement = announce_attempts * announce_timeout;

/// Enough for a member that has just come back to show a sign of life.
constexpr Duration least_wait_for_absent = 50ms;

}  // namespace

Announcer::Announcer(Messenger& messenger, const Ledger& ledger, const Roster& roster)
    : messenger_(messenger), ledger_(ledger), roster_(roster), announcements_(messenger.clock()) {}

Future<Done> Announcer::announce(Position position) {
  Future<Done> visible(messenger_.clock());
  announcements_.spawn(tell_all({position, ledger_.decision_at(position)}, visible));
  return visible;
}

Task<> Announcer::tell_all(Announce announce, Future<Done> visible) {
  const Instant start = messenger_.clock().now();
  std::vector<NodeId> waiting;
  Scope calls(messenger_.clock());
  for (const Peer& peer : roster_.others()) {
    waiting.push_back(peer.id);
    calls.spawn(tell(peer, announce, waiting));
  }
  while (!waiting.empty()) {
    Duration longest{};
    for (const NodeId member : waiting) {
      longest = std::max(longest, worth_waiting(member));
    }
    if (messenger_.clock().now() >= start + longest) {
      break;
    }
    co_await calls.task_ended().wait_until(start + longest);
  }
  visible.set({});
}

Task<> Announcer::tell(Peer peer, const Announce& announce, std::vector<NodeId>& waiting) {
  for (int attempt = 0; attempt < announce_attempts; ++attempt) {
    if (const Result<Done> told = co_await messenger_.call(peer, announce, announce_timeout); told) {
      break;
    }
  }
  std::erase(waiting, peer.id);
}

Duration Announcer::worth_waiting(NodeId member) const {
  const PeerHealth& health = messenger_.health();
  return health.silent_for(member) < announce_timeout ? longest_announcement
                                                      : std::max(least_wait_for_absent, 2 * health.patience(member));
}

}  // namespace trihop::dht
