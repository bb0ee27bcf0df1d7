#include "dht/overlays/fpn/upkeep/pings.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// A region has dozens of nodes watching it, so few pings from each find a loss soon.
constexpr std::size_t routine_pings_to_neighbours = 2;

/// However much changes, a node spends no more than this on telling others, in one beat.
constexpr std::size_t most_pings_with_news = 4;

/// The first ping of a row is given up on early, since the next one follows at once.
constexpr Duration least_first_timeout = 200ms;

/// Keeps the `count` links that have waited longest for a ping.
void keep_longest_waiting(std::vector<Link*>& links, std::size_t count) {
  count = std::min(count, links.size());
  std::partial_sort(links.begin(), links.begin() + count, links.end(), [](const Link* a, const Link* b) {
    return std::tie(a->last_ping, a->digest, a->peer.id) < std::tie(b->last_ping, b->digest, b->peer.id);
  });
  links.resize(count);
}

}  // namespace

Pings::Pings(Pnode& node) : node_(node), pinging_(node.messenger.clock()), service_(node.messenger) {
  service_.answer<Ping>([this](const Peer& from, const Ping& ping) { return answer(from, ping); });
  service_.answer<Trade>([this](const Peer& from, const Trade& trade) { return answer(from, trade); });
  service_.on<News>([this](const Peer&, const News& news) { node_.learn(std::span(&news.region, 1)); });
}

void Pings::schedule_routine_pings() {
  std::vector<Link*> neighbours;
  for (Link& link : node_.links.all()) {
    if (link.fellow || link.misses > 0 || node_.messenger.health().is_suspect(link.peer.id)) {
      link.ping_due = true;
    } else {
      neighbours.push_back(&link);
    }
  }
  keep_longest_waiting(neighbours, routine_pings_to_neighbours);
  for (Link* link : neighbours) {
    link->ping_due = true;
  }
}

bool Pings::has_news_for(const Link& link) const {
  return !link.is_in_step() || link.told_share != node_.status().share;
}

bool Pings::is_urgent(const Link& link) const {
  if (link.misses == 0) {
    return false;
  }
  const bool time_is_up = node_.now() - link.first_miss >= node_.settings.repair_after;
  return link.misses < Link::misses_to_be_gone || (time_is_up && !node_.links.is_gone(link.peer.id));
}

void Pings::beat() {
  std::vector<Link*> with_news;
  for (Link& link : node_.links.all()) {
    if (link.ping_out) {
      continue;
    }
    if (link.ping_due || is_urgent(link)) {
      pinging_.spawn(ping(link));
    } else if (link.misses == 0 && has_news_for(link)) {
      with_news.push_back(&link);
    }
  }
  keep_longest_waiting(with_news, most_pings_with_news);
  for (Link* link : with_news) {
    pinging_.spawn(ping(*link));
  }
}

/// The link may be gone after any suspension, so it is looked up again each time.
Task<> Pings::ping(Link& link) {
  const Peer peer = link.peer;
  const Instant sent = node_.now();
  const Ping request{node_.status(), link.slices, link.digest};
  const Duration quick = std::max(least_first_timeout, node_.messenger.health().patience(peer.id));
  const Duration timeout = link.misses == 0 ? quick : std::max(quick, node_.timeout());
  link.ping_due = false;
  link.ping_out = true;
  link.last_ping = sent;

  Result<Ping::Reply> reply = co_await node_.call(peer, request, timeout);
  std::optional<std::uint64_t> their_digest = request.digest;
  if (reply && reply->fingerprints) {
    their_digest = co_await trade(peer, request.slices, std::move(*reply->fingerprints));
  }

  Link* after = node_.links.find(peer.id);
  if (after == nullptr) {
    co_return;
  }
  after->ping_out = false;
  if (reply) {
    node_.links.note_reply(*after);
    after->their_digest = their_digest;
    after->told_share = request.status.share;
  } else {
    node_.links.note_miss(*after, sent, node_.now());
  }
}

/// Returns the peer's digest of the slices afterwards.
Task<std::optional<std::uint64_t>> Pings::trade(Peer peer, std::vector<Slice> slices,
                                                std::vector<std::uint64_t> theirs) {
  const RegionMap& map = node_.tables().map();
  Trade request{{}, slices, map.regions_in(slices, theirs), map.fingerprints(slices)};
  const Result<Trade::Reply> reply = co_await node_.call(peer, std::move(request), node_.timeout());
  if (!reply) {
    co_return std::nullopt;
  }
  node_.learn(reply->regions);
  co_return reply->digest;
}

Task<> Pings::reconcile_with(Peer peer) {
  std::vector<Slice> slices;
  for (const Prefix anchor : node_.tables().anchors()) {
    node_.tables().digits().add_jump_tables(anchor, slices);
  }
  make_distinct(slices);
  const Ping request{{}, slices, node_.tables().map().digest(slices)};
  Result<Ping::Reply> reply = co_await node_.call(peer, request, node_.timeout());
  if (reply && reply->fingerprints) {
    co_await trade(peer, std::move(slices), std::move(*reply->fingerprints));
  }
}

Ping::Reply Pings::answer(const Peer& from, const Ping& ping) {
  node_.hear(from, ping.status);
  const RegionMap& map = node_.tables().map();
  if (map.digest(ping.slices) != ping.digest) {
    return {node_.status(), map.fingerprints(ping.slices)};
  }
  note_digest(from.id, ping.slices, ping.digest);
  return {node_.status(), std::nullopt};
}

Trade::Reply Pings::answer(const Peer& from, const Trade& trade) {
  node_.hear(from, trade.status);
  node_.learn(trade.regions);
  const RegionMap& map = node_.tables().map();
  Trade::Reply reply{node_.status(), map.regions_in(trade.slices, trade.fingerprints), map.digest(trade.slices)};
  const auto names_this_node = [this](const Region& region) { return region.is_held_by(node_.self().id); };
  if (std::any_of(trade.regions.begin(), trade.regions.end(), names_this_node)) {
    const std::vector<Region> farewells = node_.tables().farewells_in(trade.slices);
    reply.regions.insert(reply.regions.end(), farewells.begin(), farewells.end());
  }
  note_digest(from.id, trade.slices, reply.digest);
  return reply;
}

/// Saves a ping in the other direction. If the reply is lost, the peer asks again.
void Pings::note_digest(NodeId peer, const std::vector<Slice>& slices, std::uint64_t digest) {
  if (Link* link = node_.links.find(peer); link != nullptr && link->slices == slices) {
    link->their_digest = digest;
    link->told_share = node_.status().share;
  }
}

bool Pings::settled() const {
  const auto is_quiet = [this](const Link& link) {
    return !node_.links.is_silent(link.peer.id) && !has_news_for(link);
  };
  return node_.links.is_fresh() && std::all_of(node_.links.all().begin(), node_.links.all().end(), is_quiet);
}

}  // namespace trihop::dht::fpn
