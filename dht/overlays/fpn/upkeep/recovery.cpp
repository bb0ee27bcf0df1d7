#include "dht/overlays/fpn/upkeep/recovery.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// All the neighbours of an orphaned region notice it at about one time. Tossing a coin in each beat lets one go first,
/// and shares the orphans out.
constexpr double chance_to_adopt = 0.25;

constexpr std::size_t most_gaps_explored = 8;
constexpr std::size_t most_meetings = 4;
constexpr std::size_t regions_to_start_from = 6;
constexpr std::uint8_t regions_per_step = 2;

}  // namespace

void Recovery::beat() {
  strike_out_the_gone();
  if (!node_.status().leaving) {
    adopt_orphans();
  }
  mend_gaps();
}

void Recovery::strike_out_the_gone() {
  std::vector<Region> mended;
  const auto is_gone = [this](const Peer& holder) { return node_.links.is_gone(holder.id); };
  for (const Region& region : node_.tables().held()) {
    if (std::any_of(region.holders.begin(), region.holders.end(), is_gone)) {
      Region next{region.prefix, region.version + 1, region.holders};
      std::erase_if(next.holders, is_gone);
      if (next.holders.front().id == node_.self().id) {
        mended.push_back(std::move(next));
      }
    }
  }
  for (const Region& region : mended) {
    node_.publish(region);
  }
}

void Recovery::adopt_orphans() {
  std::map<Prefix, Region> adopted;
  const auto is_gone = [this](const Peer& holder) { return node_.links.is_gone(holder.id); };
  for (const Prefix prefix : node_.links.unanswered()) {
    const Region* region = node_.tables().map().find(prefix.first());
    if (region != nullptr && std::all_of(region->holders.begin(), region->holders.end(), is_gone) &&
        node_.random.chance(chance_to_adopt)) {
      adopted[region->prefix] = {region->prefix, region->version + 1, {node_.self()}};
    }
  }
  for (const auto& [prefix, region] : adopted) {
    node_.publish(region);
  }
}

void Recovery::mend_gaps() {
  std::map<Prefix, Instant> gap_since;
  for (const Prefix gap : node_.links.gaps()) {
    const auto known = gap_since_.find(gap);
    gap_since[gap] = known == gap_since_.end() ? node_.now() : known->second;
  }
  gap_since_ = std::move(gap_since);
  if (exploring_.empty()) {
    std::vector<Prefix> gaps = node_.links.gaps();
    node_.random.shuffle(gaps);
    gaps.resize(std::min(gaps.size(), most_gaps_explored));
    for (const Prefix gap : gaps) {
      exploring_.spawn(explore(gap));
    }
  }
}

Task<> Recovery::explore(Prefix gap) {
  const bool overdue = node_.now() - gap_since_.at(gap) >= node_.settings.repair_after;
  const Key key{gap.bits | (node_.random.next() & ~gap.mask())};
  std::vector<Peer> starts = search_.steps_to(key, regions_to_start_from);
  std::erase_if(starts, [this](const Peer& peer) { return node_.links.is_silent(peer.id); });
  const Search::Outcome found = co_await search_.find(key, std::move(starts), regions_per_step);
  if (found.region) {
    node_.learn(std::span(&*found.region, 1));
  } else if (overdue && !node_.status().leaving && node_.tables().map().overlapping(gap).empty()) {
    // Nobody within reach remembers these keys. Version zero gives way to any record that turns up.
    node_.publish({gap, 0, {node_.self()}});
  }
}

void Recovery::meet(const Peer& peer) {
  if (Link* link = node_.links.find(peer.id)) {
    link->peer = peer;
    link->ping_due = true;
  } else if (!node_.tables().anchors().empty() && meeting_.size() < most_meetings) {
    meeting_.spawn(compare_views(peer));
  }
}

Task<> Recovery::compare_views(Peer peer) {
  const Key key = node_.random.pick(node_.tables().anchors()).first();
  std::vector<Peer> others{peer};
  const Search::Outcome found = co_await search_.find(key, others, regions_per_step);
  const Region* own = node_.tables().map().find(key);
  if (found.region && own != nullptr && *found.region == *own) {
    co_return;
  }
  if (found.region) {
    const Peer& holder = node_.random.pick(found.region->holders);
    if (holder.id != node_.self().id && holder.id != peer.id) {
      others.push_back(holder);
    }
  }
  for (const Peer& other : others) {
    co_await pings_.reconcile_with(other);
  }
}

}  // namespace trihop::dht::fpn
