#include "dht/overlays/can/upkeep/refresh.h"

#include <algorithm>

#include "dht/overlays/can/node/updates.h"

namespace trihop::dht::can {
namespace {

/// A peer in reserve is timed once, and then now and again in case it has become the nearest.
bool is_pinged_in_round(const Link& link, Random& random) {
  constexpr double retiming_chance = 1.0 / 16;
  return link.role == Link::Role::watched || !link.round_trip || random.chance(retiming_chance);
}

bool is_sound(const Status& status) {
  return status.weight > 0 && std::isfinite(status.weight + status.owned + status.held);
}

/// A region with too few holders may have too few neighbours as well; then their backups are the next to try.
bool is_short_of_holders(const Node& node) {
  return std::any_of(node.view.owned().begin(), node.view.owned().end(), [&node](const Region& region) {
    return region.reality == 0 && node.view.claim_to(region).holders.size() < node.options.replicas;
  });
}

void add_corrections(const Node& node, const Claim& believed, Pong& pong) {
  double confirmed = 0;
  for (const Claim& known : node.view.atlas().overlapping(believed.region)) {
    if (known.stamp > believed.stamp) {
      pong.claims.push_back(known);
    }
    if (known.stamp >= believed.stamp) {
      confirmed += known.region.volume();
    }
  }
  if (believed.owned_by(node.self().id) && confirmed < believed.region.volume()) {
    pong.disowned.push_back(believed.stamp);
  }
}

}  // namespace

Refresh::Refresh(Node& node, Landmarks& landmarks) : node_(node), landmarks_(landmarks), service_(node.messenger) {
  service_.on<Ping>([this](const Peer& from, const Ping& ping) { on_ping(from, ping); });
  service_.on<Pong>([this](const Peer& from, const Pong& pong) { on_pong(from, pong); });
  service_.on<Update>([this](const Peer& from, const Update& update) {
    note_status(from, update.status);
    learn(node_, from.id, update.written, update.nearby);
  });
  service_.answer<AskClaims>([this](const Peer&, AskClaims) { return node_.view.claims(); });
}

void Refresh::ping(const Peer& peer) {
  const NodeId self = node_.self().id;
  Ping ping{node_.clock().now().time_since_epoch(), node_.status(), {}, landmarks_.list()};
  for (const Claim& claim : node_.view.claims()) {
    // A leaver passes on all that it knows, above all who has its regions now.
    if (node_.leaving || claim.owned_by(self) || claim.owned_by(peer.id) ||
        (claim.held_by(self) && claim.held_by(peer.id))) {
      ping.claims.push_back(claim);
    }
  }
  node_.messenger.send(peer, ping);
}

void Refresh::ping(Link& link) {
  link.asked_at = link.asked_at.value_or(node_.clock().now());
  ping(link.peer);
}

void Refresh::update_links() {
  const NodeId self = node_.self().id;
  const bool watch_all = is_short_of_holders(node_);
  std::vector<Links::Need> needs;
  for (const Claim& claim : node_.view.claims()) {
    const bool watch_holders = watch_all || claim.held_by(self);
    const NodeId nearest = node_.links.nearest(claim.owners()).id;
    for (const Peer& peer : watch_holders ? std::span(claim.holders) : claim.owners()) {
      if (peer.id != self) {
        needs.push_back({peer, watch_holders || peer.id == nearest ? Link::Role::watched : Link::Role::reserve});
      }
    }
  }
  node_.links.keep(std::move(needs));
  // A node that has just got its place checks all that it was told, as its neighbours may have split at the same time.
  const bool just_placed = announced_.owned == 0;
  for (Link& link : node_.links.all()) {
    const bool never_asked = !link.asked_at && !link.round_trip;
    if (link.role == Link::Role::watched && never_asked && (just_placed || !link.status)) {
      ping(link);
    }
  }
}

void Refresh::announce_status() {
  const Update update{.status = node_.status()};
  const Status before = std::exchange(announced_, update.status);
  if (before == update.status) {
    return;
  }
  for (const Link& link : node_.links.all()) {
    // Without backups, loads matter only between nodes of different weights.
    const bool matters =
        node_.options.replicas > 1 || node_.leaving || !link.status || link.status->weight != node_.settings.weight;
    if (link.role == Link::Role::watched && matters && link.asked_at != node_.clock().now()) {
      node_.messenger.send(link.peer, update);
    }
  }
}

void Refresh::beat(Duration elapsed, bool round) {
  if (round) {
    std::erase_if(node_.links.all(), [](const Link& link) { return link.role == Link::Role::stranger; });
  }
  for (Link& link : node_.links.all()) {
    if (link.asked_at) {
      link.silence += std::min(elapsed, node_.clock().now() - *link.asked_at);
    }
    if (node_.links.is_silent(link)) {
      node_.messenger.health().note_silent(link.peer.id);
      node_.changed();
    }
    // One that has long been silent is asked only in rounds.
    const bool ask_again = link.asked_at && (round || link.silence < 4 * node_.settings.upkeep_interval);
    if (ask_again || (round && is_pinged_in_round(link, node_.random))) {
      ping(link);
    }
  }
}

bool Refresh::awaits_pongs() const {
  const std::vector<Link>& links = node_.links.all();
  return std::any_of(links.begin(), links.end(), [](const Link& link) { return link.asked_at.has_value(); });
}

bool Refresh::knows_all_alive() const {
  return std::all_of(node_.links.all().begin(), node_.links.all().end(), [this](const Link& link) {
    return link.role != Link::Role::watched || (link.status && !node_.links.is_silent(link));
  });
}

bool Refresh::all_answered_since(Instant time) const {
  return std::all_of(node_.links.all().begin(), node_.links.all().end(), [this, time](const Link& link) {
    return link.role != Link::Role::watched || node_.links.is_silent(link) || link.answered_up_to >= time;
  });
}

Link* Refresh::note_status(const Peer& from, const Status& status) {
  if (from.id == node_.self().id || !is_sound(status)) {
    return nullptr;
  }
  const Link* known = node_.links.find(from.id);
  if (known != nullptr && known->role == Link::Role::watched && (known->status != status || known->peer != from)) {
    node_.changed();
  }
  Link& link = node_.links.heard_from(from);
  link.status = status;
  return &link;
}

void Refresh::on_ping(const Peer& from, const Ping& ping) {
  note_status(from, ping.status);
  landmarks_.merge(ping.landmarks);
  learn(node_, from.id, {}, ping.claims);
  Pong pong{.ping_sent_at = ping.sent_at, .status = node_.status()};
  for (const Claim& believed : ping.claims) {
    if (node_.view.is_valid(believed)) {
      add_corrections(node_, believed, pong);
    }
  }
  for (const Region& region : node_.view.owned()) {
    const auto mentions = [&region](const Claim& believed) { return believed.region.overlaps(region); };
    if (std::none_of(ping.claims.begin(), ping.claims.end(), mentions)) {
      pong.claims.push_back(node_.view.claim_to(region));
    }
  }
  node_.messenger.send(from, pong);
}

void Refresh::on_pong(const Peer& from, const Pong& pong) {
  const Instant now = node_.clock().now();
  const Instant sent_at(pong.ping_sent_at);
  if (Link* link = note_status(from, pong.status); link != nullptr && sent_at > Instant{} && sent_at <= now) {
    if (node_.links.is_silent(*link)) {
      node_.changed();
    }
    node_.links.revive(*link);
    link->answered_up_to = std::max(link->answered_up_to, sent_at);
    // A pong that sat out a hang says little about the next.
    const Duration usual = link->round_trip.value_or(now - sent_at);
    link->round_trip = (3 * usual + std::min(now - sent_at, 4 * usual + 1ms)) / 4;
  }
  learn(node_, from.id, {}, pong.claims);
  if (!pong.disowned.empty()) {
    disowned_.insert(disowned_.end(), pong.disowned.begin(), pong.disowned.end());
    node_.changed();
  }
}

}  // namespace trihop::dht::can
