#include "dht/overlays/can/joining.h"

#include <algorithm>

#include "dht/overlays/can/node/updates.h"

namespace trihop::dht::can {
namespace {

/// More than operators name with --join. The oldest makes way.
constexpr std::size_t max_contacts = 32;

/// Enough to get past nodes that are joining themselves, or that have just split.
constexpr std::uint8_t join_detours = 8;

/// The wait for a place starts at half an upkeep interval, and doubles this many times.
constexpr int most_doublings = 3;

/// If members are alive but none has given this node a place in so many tries, perhaps none has one to give.
constexpr int tries_before_founding = 12;

}  // namespace

void Joining::found() {
  std::vector<Claim> claims;
  claims.reserve(node_.options.realities);
  for (unsigned reality = 0; reality < node_.options.realities; ++reality) {
    const Region whole{.reality = static_cast<std::uint8_t>(reality)};
    claims.push_back({.region = whole, .stamp = {0, node_.random.next()}, .holders = {node_.self()}});
  }
  landmarks_.volunteer();
  publish(node_, std::move(claims));
}

bool Joining::has_every_place() const {
  for (unsigned reality = 0; reality < node_.options.realities; ++reality) {
    if (!node_.view.has_place_in(static_cast<std::uint8_t>(reality))) {
      return false;
    }
  }
  return true;
}

void Joining::review() {
  if (node_.leaving || has_every_place()) {
    asking_.cancel();
  } else if (asking_.empty()) {
    asking_.spawn(keep_asking());
  }
}

void Joining::meet(const Peer& member) {
  met_a_member_ = true;
  std::erase_if(node_.contacts, [&member](const Peer& contact) { return contact.id == member.id; });
  if (node_.contacts.size() >= max_contacts) {
    node_.contacts.erase(node_.contacts.begin());
  }
  node_.contacts.push_back(member);
}

/// Mostly a node of the view, if any answers; sometimes a contact, as the view may lead nowhere.
std::optional<Peer> Joining::pick_contact() {
  std::vector<Peer> candidates;
  for (const Link& link : node_.links.all()) {
    if (node_.links.is_willing(link)) {
      candidates.push_back(link.peer);
    }
  }
  if (candidates.empty() || (!node_.contacts.empty() && node_.random.chance(0.25))) {
    candidates = node_.contacts;
  }
  return candidates.empty() ? std::nullopt : std::optional(node_.random.pick(candidates));
}

Task<> Joining::keep_asking() {
  const Duration first_wait = node_.settings.upkeep_interval / 2;
  for (int tries = 0;; tries = std::min(tries + 1, tries_before_founding)) {
    if (tries == tries_before_founding && met_a_member_ && node_.view.claims().empty()) {
      found();
    } else if (const std::optional<Peer> contact = pick_contact()) {
      co_await ask(*contact, tries == 0);
    }
    co_await node_.clock().sleep(node_.random.around(first_wait * (1 << std::min(tries, most_doublings))));
  }
}

Task<> Joining::ask(Peer contact, bool first_try) {
  std::optional<Landmarks::Ordering> ordering = Landmarks::Ordering();
  if (node_.options.landmarks > 0) {
    ordering = co_await landmarks_.measure(contact);
  }
  for (std::uint8_t reality = 0; ordering && reality < node_.options.realities; ++reality) {
    if (!node_.view.has_place_in(reality)) {
      const bool returning = first_try && node_.former_place && node_.former_place->reality == reality;
      const Region point =
          returning ? *node_.former_place : point_for(*ordering, node_.view.torus(), reality, node_.random);
      node_.messenger.send(contact, Join{node_.self(), point, std::nullopt, max_dimensions, join_detours});
    }
  }
}

}  // namespace trihop::dht::can
