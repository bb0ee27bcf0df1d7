#include "dht/lookup/relay.h"

namespace trihop::dht {
namespace {

/// The first node waits this many times its patience with one call, which covers a long path with a few silent nodes.
constexpr int patience_for_whole_path = 8;

/// A node that is only slow passes the lookup on as well, so each further try may multiply it.
constexpr std::size_t max_tries_per_hop = 3;

}  // namespace

struct Relay::Pass {
  static constexpr MessageType type = message_type(Family::routing, 2);
  using Reply = Done;

  std::uint64_t id = 0;
  Key key;
  LookupGoal goal{};

  /// Up to the sender.
  std::vector<Peer> path;

  static auto fields(auto& self) { return std::tie(self.id, self.key, self.goal, self.path); }
};

struct Relay::Outcome {
  static constexpr MessageType type = message_type(Family::routing, 3);

  std::uint64_t id = 0;
  Key key;

  /// With no holders after a dead end.
  Location location;

  static auto fields(auto& self) { return std::tie(self.id, self.key, self.location); }
};

Relay::Relay(Messenger& messenger, const Overlay& overlay, std::size_t max_hops)
    : messenger_(messenger), overlay_(overlay), max_hops_(max_hops), passing_(messenger.clock()), service_(messenger) {
  service_.answer<Pass>([this](const Peer&, Pass lookup) -> Result<Done> {
    if (passing_.size() >= Service::max_requests_in_progress) {
      return failure("{} is too busy", to_string(messenger_.self().address));
    }
    passing_.spawn(pass_on(std::move(lookup)));
    return Done{};
  });
  service_.on<Outcome>([this](const Peer&, Outcome outcome) {
    if (const auto found = awaited_.find({outcome.id, outcome.key}); found != awaited_.end()) {
      found->second.set(std::move(outcome.location));
    }
  });
}

Task<std::optional<Location>> Relay::look_up(Key key, LookupGoal goal) {
  /// Withdraws the entry however the task ends.
  struct Awaiting {
    ~Awaiting() { awaited.erase(entry); }
    decltype(awaited_)& awaited;
    decltype(awaited_)::iterator entry;
  };
  const std::uint64_t id = next_id_++;
  const Future<Location> outcome(messenger_.clock());
  const Awaiting awaiting{awaited_, awaited_.emplace(std::pair(id, key), outcome).first};

  const Pass lookup{id, key, goal, {}};
  co_await pass_on(lookup);
  const Duration patience = patience_for_whole_path * messenger_.health().patience(messenger_.self().id);
  std::optional<Location> location = co_await outcome.get_within(patience);
  if (location && (location->holders.empty() || location->path.empty())) {
    location.reset();
  }
  co_return location;
}

Task<> Relay::pass_on(Pass lookup) {
  const Peer& self = messenger_.self();
  Route route = overlay_.route(lookup.key);
  lookup.path.push_back(self);
  if (!is_met(lookup.goal, route, self.id)) {
    std::vector<Peer> candidates = std::exchange(route.holders, {});
    candidates.insert(candidates.end(), route.next.begin(), route.next.end());
    std::erase_if(candidates, [&lookup](const Peer& peer) { return contains(lookup.path, peer.id); });
    messenger_.health().put_suspects_last(candidates);
    candidates.resize(lookup.path.size() > max_hops_ ? 0 : std::min(candidates.size(), max_tries_per_hop));
    for (const Peer& next : candidates) {
      const Result<Done> taken = co_await messenger_.call(next, lookup, messenger_.health().patience(next.id));
      if (taken) {
        co_return;
      }
    }
  }
  messenger_.send(lookup.path.front(), Outcome{lookup.id, lookup.key, {std::move(route.holders), lookup.path}});
}

}  // namespace trihop::dht
