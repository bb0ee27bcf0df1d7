#include "dht/overlays/weighted/roll_call.h"

#include <algorithm>

#include "dht/runtime/random.h"

namespace trihop::dht::weighted {
namespace {

constexpr std::size_t watched_followers = 2;

/// News goes to this many members at once, so that it need not wait for the next round.
constexpr int gossip_fanout = 2;
constexpr int gossip_bursts_per_interval = 4;

/// Bounds the calls of one round, when a node leaves or many in a row fall silent.
constexpr std::size_t max_calls_in_round = 256;

}  // namespace

struct RollCall::Compared {
  std::uint64_t fingerprint = 0;

  /// Empty if the fingerprints were equal.
  std::vector<Rumour> rumours;

  static auto fields(auto& self) { return std::tie(self.fingerprint, self.rumours); }
};

struct RollCall::Compare {
  static constexpr MessageType type = message_type(Family::weighted, 1);
  using Reply = Compared;

  std::uint64_t fingerprint = 0;

  /// Set while the sender leaves, so that an answer confirms that news.
  std::vector<Rumour> rumours;

  static auto fields(auto& self) { return std::tie(self.fingerprint, self.rumours); }
};

struct RollCall::Tell {
  static constexpr MessageType type = message_type(Family::weighted, 2);

  std::vector<Rumour> rumours;

  static auto fields(auto& self) { return std::tie(self.rumours); }
};

RollCall::RollCall(const OverlayContext& context, std::function<void()> places_changed)
    : messenger_(context.messenger),
      random_(context.random),
      interval_(context.node.upkeep_interval),
      places_changed_(std::move(places_changed)),
      attendance_(messenger_.self().id, context.node),
      tasks_(messenger_.clock()),
      service_(messenger_) {}

void RollCall::set_members(std::shared_ptr<const Placement> placement) {
  placement_ = std::move(placement);
  attendance_.keep_only(*placement_);
  if (started_) {
    react();
  }
}

void RollCall::start(std::span<const Rumour> remembered) {
  started_ = true;
  hear(remembered);
  service_.on<Tell>([this](const Peer&, const Tell& tell) { hear(tell.rumours); });
  service_.answer<Compare>([this](const Peer&, const Compare& request) {
    hear(request.rumours);
    return Compared{fingerprint(),
                    request.fingerprint == fingerprint() ? std::vector<Rumour>() : attendance_.rumours()};
  });
  tasks_.spawn(keep_up());
}

void RollCall::leave() {
  attendance_.leave(messenger_.clock().now());
  for (const WeightedPeer& member : placement_->members()) {
    untold_.insert(member.peer.id);
  }
  react();
  tell_of_leaving();
}

void RollCall::meet(const Peer& peer) {
  if (started_ && attendance_.presence(peer.id) != Presence::present) {
    tasks_.spawn(compare_with(peer));
  }
}

void RollCall::forget(NodeId node) {
  if (placement_->find(node) != nullptr) {
    attendance_.report(node, Presence::gone, messenger_.clock().now());
    react();
  }
}

bool RollCall::calm() const {
  const auto is_other_with_place = [this](const WeightedPeer& member) {
    return member.peer.id != messenger_.self().id && attendance_.has_place(member.peer.id);
  };
  const auto& members = placement_->members();
  return unanswered_.empty() && untold_.empty() && !attendance_.anyone_in_doubt() &&
         (confirmed_ || std::none_of(members.begin(), members.end(), is_other_with_place));
}

Task<> RollCall::keep_up() {
  while (true) {
    attendance_.expire(messenger_.clock().now());
    react();
    watch_followers();
    tell_of_leaving();
    if (!placement_->members().empty()) {
      tasks_.spawn(compare_with(random_.pick(placement_->members()).peer));
    }
    co_await messenger_.clock().sleep(random_.around(interval_));
  }
}

void RollCall::watch_followers() {
  const auto& members = placement_->members();
  const WeightedPeer* self = placement_->find(messenger_.self().id);
  std::set<NodeId> due = unanswered_;

  // A silent follower widens the watch, so that a long run of them is soon passed.
  std::size_t wanted = self == nullptr ? 0 : watched_followers;
  for (std::size_t step = 1; step < members.size() && wanted > 0 && due.size() < max_calls_in_round; ++step) {
    const NodeId follower = members[(self - members.data() + step) % members.size()].peer.id;
    if (attendance_.has_place(follower)) {
      const bool silent = unanswered_.contains(follower) || attendance_.presence(follower) != Presence::present;
      wanted = silent ? std::max(wanted, 2 * watched_followers) : wanted - 1;
      due.insert(follower);
    }
  }
  for (const NodeId node : due) {
    tasks_.spawn(compare_with(placement_->find(node)->peer));
  }
}

void RollCall::tell_of_leaving() {
  auto node = untold_.begin();
  for (std::size_t calls = 0; calls < max_calls_in_round && node != untold_.end(); ++calls, ++node) {
    tasks_.spawn(compare_with(placement_->find(*node)->peer));
  }
}

void RollCall::spread_news() {
  for (int call = 0; call < gossip_fanout && !placement_->members().empty(); ++call) {
    tasks_.spawn(compare_with(random_.pick(placement_->members()).peer));
  }
}

Task<> RollCall::compare_with(Peer peer) {
  if (peer.id == messenger_.self().id) {
    co_return;
  }
  const bool tells_of_leaving = untold_.contains(peer.id);
  const Compare request{fingerprint(), tells_of_leaving ? attendance_.rumours() : std::vector<Rumour>()};
  const Result<Compared> reply = co_await messenger_.call(peer, request, interval_);
  if (!reply) {
    note_no_answer(peer.id);
    co_return;
  }
  unanswered_.erase(peer.id);
  if (tells_of_leaving) {
    untold_.erase(peer.id);
  }
  hear(reply->rumours);
  confirmed_ = reply->fingerprint == fingerprint();
  if (!confirmed_) {
    messenger_.send(peer, Tell{attendance_.rumours()});
  }
}

void RollCall::hear(std::span<const Rumour> rumours) {
  const Instant now = messenger_.clock().now();
  for (const Rumour& rumour : rumours) {
    if (placement_->find(rumour.node) != nullptr) {
      attendance_.hear(rumour, now);
    }
  }
  react();
}

void RollCall::note_no_answer(NodeId node) {
  // One lost message is not worth telling the cluster.
  if (placement_->find(node) != nullptr && attendance_.presence(node) == Presence::present &&
      !unanswered_.insert(node).second) {
    unanswered_.erase(node);
    attendance_.report(node, Presence::suspect, messenger_.clock().now());
    react();
  }
}

void RollCall::react() {
  const auto needs_no_answer = [this](NodeId node) {
    return node == messenger_.self().id || placement_->find(node) == nullptr || !attendance_.has_place(node);
  };
  std::erase_if(unanswered_, needs_no_answer);
  std::erase_if(untold_, needs_no_answer);
  if (std::exchange(last_fingerprint_, fingerprint()) != fingerprint()) {
    confirmed_ = false;
    if (!spreading_.pending()) {
      spreading_ = messenger_.clock().after(interval_ / gossip_bursts_per_interval, [this] { spread_news(); });
    }
  }
  if (attendance_.take_places_changed()) {
    places_changed_();
  }
}

std::uint64_t RollCall::fingerprint() const {
  return placement_->fingerprint() ^ attendance_.fingerprint();
}

}  // namespace trihop::dht::weighted
