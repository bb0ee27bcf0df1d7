#include "dht/lookup/router.h"

#include <algorithm>

#include "dht/lookup/relay.h"

namespace trihop::dht {
namespace {

struct AskRoute {
  static constexpr MessageType type = message_type(Family::routing, 1);
  using Reply = Route;

  Key key;

  static auto fields(auto& self) { return std::tie(self.key); }
};

}  // namespace

/// One lookup: a depth-first search over the nodes that the replies name.
class Router::Walk {
 public:
  Walk(Router& router, Key key, LookupGoal goal)
      : router_(router), messenger_(router.messenger_), request_{key}, goal_(goal), asking_(messenger_.clock()) {}

  Task<Result<Location>> run() {
    arrive(messenger_.self(), router_.overlay_.route(request_.key));
    while (!holders_) {
      const std::optional<Peer> next = take_candidate();
      if (!next && asking_.empty()) {
        co_return failure("no holder of key {} can be reached", to_string(request_.key));
      }
      if (!next) {
        co_await asking_.task_ended().wait();
        continue;
      }
      asking_.spawn(ask(*next));
      const bool replied = co_await asking_.task_ended().wait_for(messenger_.health().patience(next->id));
      if (!replied) {
        messenger_.health().note_silent(next->id);
      }
    }
    Location location{std::move(*holders_), std::move(path_)};
    location.failed_tries = asked_.size() - location.hops();
    co_return location;
  }

 private:
  Task<> ask(Peer peer) {
    Result<Route> route = co_await messenger_.call(peer, request_, router_.limits_.step_timeout);
    if (route && !holders_) {
      arrive(peer, std::move(*route));
    }
  }

  void arrive(const Peer& peer, Route route) {
    path_.push_back(peer);
    if (is_met(goal_, route, peer.id)) {
      holders_ = std::move(route.holders);
      return;
    }
    candidates_.insert(candidates_.end(), route.next.rbegin(), route.next.rend());
    candidates_.insert(candidates_.end(), route.holders.rbegin(), route.holders.rend());
  }

  /// The best node not yet asked; a suspect only when no other is left.
  std::optional<Peer> take_candidate() {
    while (asked_.size() < router_.limits_.max_asked && !(candidates_.empty() && suspects_.empty())) {
      const bool last_resort = candidates_.empty();
      std::vector<Peer>& source = last_resort ? suspects_ : candidates_;
      const Peer peer = source.back();
      source.pop_back();
      if (peer.id == messenger_.self().id || contains(asked_, peer.id)) {
        continue;
      }
      if (!last_resort && messenger_.health().is_suspect(peer.id)) {
        suspects_.push_back(peer);
        continue;
      }
      asked_.push_back(peer);
      return peer;
    }
    return std::nullopt;
  }

  Router& router_;
  Messenger& messenger_;
  AskRoute request_;
  LookupGoal goal_;
  std::vector<Peer> candidates_;
  std::vector<Peer> suspects_;
  std::vector<Peer> asked_;
  std::vector<Peer> path_;
  std::optional<std::vector<Peer>> holders_;
  Scope asking_;
};

Router::Router(Messenger& messenger, const Overlay& overlay, RouterLimits limits)
    : messenger_(messenger), overlay_(overlay), limits_(limits), service_(messenger) {
  service_.answer<AskRoute>([this](const Peer&, const AskRoute& request) { return overlay_.route(request.key); });
  if (overlay.forwards_lookups()) {
    relay_ = std::make_unique<Relay>(messenger, overlay, limits.max_asked);
  }
}

Router::~Router() = default;

Task<Result<Location>> Router::look_up(Key key, LookupGoal goal) {
  if (relay_ && !is_met(goal, overlay_.route(key), messenger_.self().id)) {
    if (std::optional<Location> location = co_await relay_->look_up(key, goal)) {
      co_return std::move(*location);
    }
  }
  Walk walk(*this, key, goal);
  co_return co_await walk.run();
}

Task<Result<Location>> Router::locate(Key key) {
  return look_up(key, LookupGoal::reach_holder);
}

Task<Result<std::vector<Peer>>> Router::holders(Key key) {
  Result<Location> location = co_await look_up(key, LookupGoal::name_holders);
  if (!location) {
    co_return tl::unexpected(location.error());
  }
  co_return std::move(location->holders);
}

}  // namespace trihop::dht
