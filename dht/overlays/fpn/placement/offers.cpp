#include "dht/overlays/fpn/placement/offers.h"

#include <algorithm>

#include "dht/runtime/log.h"

namespace trihop::dht::fpn {
namespace {

/// Refusals in one beat. Each corrects an estimate, so the next offer is better aimed.
constexpr int most_refusals = 8;

/// In each upkeep interval, a full node with no target asks up to so many links for so many of their candidates.
constexpr std::size_t links_asked_for_room = 12;
constexpr std::size_t candidates_passed_on = 3;

/// A vacancy is filled, and a node leaves, even if that overfills the target: it can pass a region on in its turn.
bool is_acceptable(Offer::Reason reason, std::uint64_t bytes, const Status& source, const Status& target) {
  switch (reason) {
    case Offer::Reason::vacancy:
    case Offer::Reason::leaving:
      return !target.leaving;
    case Offer::Reason::out_of_slots:
      return !target.leaving && target.has_room_for(bytes);
    case Offer::Reason::out_of_space:
      // The paper's rule against thrashing: the target must end up freer than the source was.
      return !target.leaving && target.has_room_for(bytes) &&
             target.free_bytes() - static_cast<double>(bytes) > source.free_bytes();
  }
  return false;
}

}  // namespace

Offers::Offers(Pnode& node)
    : node_(node), offering_(node.messenger.clock()), seeking_(node.messenger.clock()), service_(node.messenger) {
  service_.answer<Offer>([this](const Peer& from, const Offer& offer) { return answer(from, offer); });
  service_.answer<SeekRoom>([this](const Peer& from, const SeekRoom& request) {
    node_.hear(from, request.status);
    SeekRoom::Reply reply{node_.status(), {}};
    const auto is_another = [&from](const Candidate& candidate) { return candidate.peer.id != from.id; };
    for (const Candidate& candidate : node_.transfer_set.freest(candidates_passed_on, is_another)) {
      reply.freest.push_back(candidate.peer);
    }
    return reply;
  });
}

void Offers::check_storage() {
  split_full_regions();
  node_.measure();
  if (node_.slots.capacity() == 0) {
    return;
  }
  warn_if_crowded();
  if (node_.status().is_overfull() && seeking_.empty()) {
    seeking_.spawn(seek_room());
  }
}

void Offers::beat() {
  if (offering_.empty() && !settled()) {
    offering_.spawn(make_offers());
  }
}

Task<> Offers::make_offers() {
  int refusals = 0;
  for (auto plan = next_plan(); plan && refusals < most_refusals; plan = next_plan()) {
    const bool moved = co_await carry_out(std::move(*plan));
    refusals += moved ? 0 : 1;
  }
  if (node_.status().leaving) {
    resign_unwanted_places();
  }
}

std::optional<Offers::Plan> Offers::next_plan() const {
  if (std::optional<Plan> plan = plan_vacancy(true)) {
    return plan;
  }
  return node_.status().leaving ? plan_departure() : plan_transfer(true);
}

std::optional<Peer> Offers::target_for(const Region& region, Offer::Reason reason, std::uint64_t bytes) const {
  const std::vector<Candidate> found = node_.transfer_set.freest(1, [&](const Candidate& candidate) {
    return !region.is_held_by(candidate.peer.id) && is_acceptable(reason, bytes, node_.status(), candidate.status) &&
           !node_.links.is_silent(candidate.peer.id);
  });
  return found.empty() ? std::nullopt : std::optional(found.front().peer);
}

std::optional<Offers::Plan> Offers::plan_vacancy(bool as_first_holder) const {
  for (const Region& region : node_.tables().held()) {
    if (region.holders.size() < node_.options.replicas &&
        (!as_first_holder || region.holders.front().id == node_.self().id)) {
      if (const std::optional<Peer> target = target_for(region, Offer::Reason::vacancy, 0)) {
        return Plan{Offer::Reason::vacancy, region, *target};
      }
    }
  }
  return std::nullopt;
}

std::optional<Offers::Plan> Offers::plan_departure() const {
  for (const Region& region : node_.tables().held()) {
    const std::optional<Peer> target = target_for(region, Offer::Reason::leaving, 0);
    if (target && node_.may_move(region)) {
      return Plan{Offer::Reason::leaving, region, *target};
    }
  }
  return std::nullopt;
}

/// Where every other node holds a region already, a leaving node has nobody to give its place to.
void Offers::resign_unwanted_places() {
  const std::vector<Region> held = node_.tables().held();
  for (const Region& region : held) {
    if (region.holders.size() > 1 && !target_for(region, Offer::Reason::leaving, 0) && node_.may_move(region)) {
      node_.publish(region.without(node_.self().id));
    }
  }
}

/// Moves as little as will do: the smallest region that ends the excess, or failing that the largest that fits.
std::optional<Offers::Plan> Offers::plan_transfer(bool now) const {
  const Status& status = node_.status();
  if (!status.is_overfull()) {
    return std::nullopt;
  }
  const std::uint64_t excess = status.used - std::min(status.used, status.capacity);
  const Offer::Reason reason = excess > 0 ? Offer::Reason::out_of_space : Offer::Reason::out_of_slots;
  std::vector<std::pair<std::uint64_t, const Region*>> sized;
  for (const Region& region : node_.tables().held()) {
    sized.emplace_back(node_.slots.bytes_in(region.prefix), &region);
  }
  std::stable_sort(sized.begin(), sized.end(), [excess](const auto& a, const auto& b) {
    return a.first >= excess && b.first >= excess ? a.first < b.first : a.first > b.first;
  });
  for (const auto& [bytes, region] : sized) {
    // A node keeps one region, or it would only join again.
    if (sized.size() > 1 && (bytes > 0 || status.regions > status.slots) && (!now || node_.may_move(*region))) {
      if (const std::optional<Peer> target = target_for(*region, reason, bytes)) {
        return Plan{reason, *region, *target};
      }
    }
  }
  return std::nullopt;
}

Task<bool> Offers::carry_out(Plan plan) {
  const Prefix prefix = plan.region.prefix;
  Offer offer{{}, plan.reason, plan.region, node_.slots.bytes_in(prefix), node_.jump_tables_of(prefix)};
  const Result<Offer::Reply> reply = co_await node_.call(plan.target, std::move(offer), node_.timeout());
  if (!reply) {
    co_return false;
  }
  node_.learn(reply->regions);
  const Region* after = node_.tables().map().find(prefix.first());
  co_return after == nullptr || *after != plan.region;
}

Offer::Reply Offers::answer(const Peer& from, const Offer& offer) {
  node_.hear(from, offer.status);
  node_.measure();
  const Region& region = offer.region;
  const bool is_vacancy = offer.reason == Offer::Reason::vacancy;
  const Region moved = region.with(node_.self(), is_vacancy ? NodeId{} : from.id);
  if (!moved.is_valid(node_.options.replicas)) {
    return {node_.status(), {}};
  }
  Offer::Reply reply;
  for (const RegionMap::Entry& entry : node_.tables().map().overlapping(region.prefix)) {
    if (entry.region.supersedes(region)) {
      reply.regions.push_back(entry.region);
    }
  }
  if (reply.regions.empty() && is_acceptable(offer.reason, offer.bytes, offer.status, node_.status())) {
    node_.slots.expect(moved.prefix, offer.bytes);
    node_.publish(moved);
    node_.learn(offer.jump_tables);
    reply.regions.push_back(moved);
  }
  reply.status = node_.status();
  return reply;
}

void Offers::split_full_regions() {
  const auto is_full = [this](const Region& region) { return node_.slots.must_split(region.prefix); };
  const std::vector<Region>& held = node_.tables().held();
  for (auto full = std::find_if(held.begin(), held.end(), is_full); full != held.end();
       full = std::find_if(held.begin(), held.end(), is_full)) {
    node_.publish(full->narrowed_to(full->prefix.lower_half()));
  }
}

/// Brings the nodes that the links find freest into the transfer set, by asking each for its status.
Task<> Offers::seek_room() {
  std::vector<Peer> peers;
  for (const Link& link : node_.links.all()) {
    if (link.misses == 0) {
      peers.push_back(link.peer);
    }
  }
  node_.random.shuffle(peers);
  peers.resize(std::min(peers.size(), links_asked_for_room));
  const SeekRoom request{};
  const Find status_only{};
  std::vector<Peer> probed;
  for (const Peer& peer : peers) {
    if (plan_transfer(false)) {
      break;
    }
    const Result<SeekRoom::Reply> reply = co_await node_.call(peer, request, node_.timeout());
    Scope probing(node_.messenger.clock());
    for (const Peer& named : reply ? reply->freest : std::vector<Peer>()) {
      if (!contains(probed, named.id)) {
        probed.push_back(named);
        probing.spawn(node_.call(named, status_only, node_.timeout()));
      }
    }
    co_await probing.join();
  }
}

/// Adding nodes at a threshold, and not when the cluster is full, saves transfers (section 5.3). The links are the
/// sample, because the transfer set leans to free nodes.
void Offers::warn_if_crowded() {
  auto used = static_cast<double>(node_.status().used);
  auto capacity = static_cast<double>(node_.status().capacity);
  for (const Link& link : node_.links.all()) {
    if (link.status) {
      used += static_cast<double>(link.status->used);
      capacity += link.status->capacity == 0 ? HUGE_VAL : static_cast<double>(link.status->capacity);
    }
  }
  const double utilisation = node_.options.full_at * used / capacity;
  const bool crowded = utilisation > node_.options.threshold;
  if (crowded && !warned_) {
    log::warning("the nodes around this one use {:.0f}% of their capacity; add a node before the cluster is full",
                 100 * utilisation);
  }
  warned_ = crowded;
}

bool Offers::settled() const {
  return node_.status().leaving ? node_.tables().held().empty() : !plan_vacancy(false) && !plan_transfer(false);
}

}  // namespace trihop::dht::fpn
