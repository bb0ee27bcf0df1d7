#include "dht/membership/greeting.h"

namespace trihop::dht {
namespace {

/// A first call takes five round trips, since each side must connect. Two attempts cover peers on the other side of the
/// world, and a reply that was lost with a connection to this node's last run.
constexpr Duration greeting_timeout = 2500ms;
constexpr int greeting_attempts = 2;

/// Once most keepers have answered, the rest get as long again, and at least this long. A member that has not heard the
/// greeting takes this node for down, and does not wait for it to serve a write.
constexpr Duration least_greeting_span = 500ms;

class Greeting {
 public:
  Greeting(Messenger& messenger, Consensus& consensus, const Heartbeat& heartbeat)
      : messenger_(messenger),
        clock_(messenger.clock()),
        consensus_(consensus),
        heartbeat_(heartbeat),
        heard_{messenger.self().id},
        calls_(clock_) {}

  Task<> run() {
    const Instant start = clock_.now();
    std::optional<Instant> deadline;
    // Catching up may bring members, and keepers, that this node did not know.
    for (call_the_rest(); !calls_.empty(); call_the_rest()) {
      if (!has_heard_most_keepers()) {
        deadline.reset();
      } else if (!deadline) {
        deadline = start + std::max(least_greeting_span, 2 * (clock_.now() - start));
      }
      if (!deadline || catching_up_ > 0) {
        co_await calls_.task_ended().wait();
      } else if (clock_.now() < *deadline) {
        co_await calls_.task_ended().wait_until(*deadline);
      } else {
        break;
      }
    }
    // A keeper may know of the latest write only by its vote.
    if (has_heard_most_keepers()) {
      Scope refreshing(clock_);
      refreshing.spawn(consensus_.proposer.refresh());
      if (!refreshing.empty()) {
        co_await refreshing.task_ended().wait_for(greeting_timeout);
      }
    }
  }

 private:
  void call_the_rest() {
    for (const Peer& peer : heartbeat_.acquaintances()) {
      if (called_.insert(peer).second) {
        calls_.spawn(call(peer));
      }
    }
  }

  Task<> call(Peer peer) {
    const Ledger& ledger = consensus_.ledger;
    for (int attempt = 0; attempt < greeting_attempts && !ledger.is_stalled(); ++attempt) {
      const Instant asked = clock_.now();
      const Pulse pulse = heartbeat_.own_pulse();
      const Result<Pulse> reply = co_await messenger_.call(peer, pulse, greeting_timeout);
      if (reply && reply->cluster_id == ledger.charter().cluster_id) {
        const Peer answerer{reply->node, peer.address};
        ++catching_up_;
        const Result<> caught_up = co_await consensus_.follower.catch_up(answerer, reply->position);
        --catching_up_;
        if (caught_up) {
          heard_.insert(reply->node);
          co_return;
        }
      } else if (clock_.now() - asked < greeting_timeout) {
        // Another member may have that address now.
        peer.id = NodeId();
      }
    }
  }

  bool has_heard_most_keepers() const {
    const std::vector<NodeId>& keepers = consensus_.ledger.charter().keepers;
    const auto was_heard = [this](NodeId keeper) { return heard_.contains(keeper); };
    return static_cast<std::size_t>(std::count_if(keepers.begin(), keepers.end(), was_heard)) >=
           majority_of(keepers.size());
  }

  Messenger& messenger_;
  Clock& clock_;
  Consensus& consensus_;
  const Heartbeat& heartbeat_;
  std::set<Peer> called_;
  std::set<NodeId> heard_;
  int catching_up_ = 0;
  Scope calls_;
};

}  // namespace

Task<> greet_cluster(Messenger& messenger, Consensus& consensus, const Heartbeat& heartbeat) {
  Greeting greeting(messenger, consensus, heartbeat);
  co_await greeting.run();
}

}  // namespace trihop::dht
