#include "dht/overlays/fpn/upkeep/links.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// More than are removed at one time. A node that drops off this list only keeps its places for repair_after.
constexpr std::size_t max_forgotten = 256;

}  // namespace

void Links::refresh() {
  if (is_fresh()) {
    return;
  }
  revision_ = tables_.revision();
  unanswered_.clear();
  gaps_.clear();
  for (Link& link : links_) {
    link.slices.clear();
    link.fellow = false;
  }
  for (const Prefix anchor : tables_.anchors()) {
    for (const RegionMap::Entry& entry : tables_.map().overlapping(anchor)) {
      link_fellows(entry.region);
      for (unsigned bit = 0; bit < entry.region.prefix.length; ++bit) {
        link_neighbours(entry.region, bit);
      }
    }
  }
  std::erase_if(links_, [](const Link& link) { return link.slices.empty(); });
  ids_.clear();
  for (Link& link : links_) {
    ids_.push_back(link.peer.id);
    make_distinct(link.slices);
    link.digest = tables_.map().digest(link.slices);
  }
}

void Links::link_fellows(const Region& region) {
  bool answered = false;
  for (const Peer& holder : region.holders) {
    answered |= !is_silent(holder.id);
    if (holder.id != self_) {
      Link& link = link_to(holder);
      link.fellow = true;
      tables_.digits().add_jump_tables(region.prefix, link.slices);
    }
  }
  if (!answered) {
    unanswered_.push_back(region.prefix);
  }
}

void Links::link_neighbours(const Region& region, unsigned bit) {
  const Prefix beyond = region.prefix.flipped(bit);
  const std::size_t rank = std::find_if(region.holders.begin(), region.holders.end(),
                                        [this](const Peer& holder) { return holder.id == self_; }) -
                           region.holders.begin();
  double covered = 0;
  for (const RegionMap::Entry& entry : tables_.map().overlapping(beyond)) {
    const Region& neighbour = entry.region;
    covered += neighbour.prefix.size();
    const Slice shared =
        tables_.digits().jump_table(neighbour.prefix.length > beyond.length ? neighbour.prefix : beyond, bit);
    bool answered = neighbour.is_held_by(self_);
    for (std::size_t tried = 0; !answered && tried < neighbour.holders.size(); ++tried) {
      const Peer& holder = neighbour.holders[(rank + tried) % neighbour.holders.size()];
      link_to(holder).slices.push_back(shared);
      answered = !is_silent(holder.id);
    }
    if (!answered) {
      unanswered_.push_back(neighbour.prefix);
    }
  }
  if (covered < beyond.size()) {
    const std::vector<Prefix> gaps = tables_.map().gaps(beyond);
    gaps_.insert(gaps_.end(), gaps.begin(), gaps.end());
  }
}

Link& Links::link_to(const Peer& peer) {
  Link* link = find(peer.id);
  if (link == nullptr) {
    ids_.push_back(peer.id);
    link = &links_.emplace_back(Link{.peer = peer, .listed_at = peer.address});
  } else if (link->slices.empty() && link->listed_at != peer.address) {
    link->peer = peer;
    link->listed_at = peer.address;
  }
  return *link;
}

const Link* Links::find(NodeId node) const {
  const auto found = std::find(ids_.begin(), ids_.end(), node);
  return found == ids_.end() ? nullptr : &links_[found - ids_.begin()];
}

void Links::note_reply(Link& link) {
  if (link.is_silent()) {
    revision_ = 0;
  }
  link.misses = 0;
}

void Links::note_miss(Link& link, Instant sent, Instant now) {
  if (link.misses++ == 0) {
    link.first_miss = sent;
  }
  link.last_miss = now;
  if (link.misses == Link::misses_to_be_silent) {
    revision_ = 0;
  }
}

void Links::forget(NodeId node) {
  if (node == self_ || is_forgotten(node)) {
    return;
  }
  if (forgotten_.size() == max_forgotten) {
    forgotten_.erase(forgotten_.begin());
  }
  forgotten_.push_back(node);
  revision_ = 0;
}

void Links::recall(NodeId node) {
  if (std::erase(forgotten_, node) > 0) {
    revision_ = 0;
  }
}

bool Links::is_forgotten(NodeId node) const {
  return std::find(forgotten_.begin(), forgotten_.end(), node) != forgotten_.end();
}

bool Links::is_silent(NodeId node) const {
  const Link* link = find(node);
  return (link != nullptr && link->is_silent()) || is_forgotten(node);
}

bool Links::is_gone(NodeId node) const {
  const Link* link = find(node);
  return is_forgotten(node) || (link != nullptr && link->misses >= Link::misses_to_be_gone &&
                                link->last_miss - link->first_miss >= repair_after_);
}

}  // namespace trihop::dht::fpn
