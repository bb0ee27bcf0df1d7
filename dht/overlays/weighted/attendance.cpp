#include "dht/overlays/weighted/attendance.h"

#include <algorithm>

#include "dht/runtime/random.h"

namespace trihop::dht::weighted {
namespace {

/// A node that was cut off returns with the news that everyone else is down. They get this many upkeep intervals to
/// deny it, so that no data moves on its word alone.
constexpr int intervals_to_deny = 2;

std::uint64_t fingerprint_of(NodeId node, Standing standing) {
  const std::uint64_t said = std::uint64_t{standing.incarnation} << 8 | static_cast<std::uint8_t>(standing.presence);
  return said == 0 ? 0 : scramble(scramble(node.bits) + said);
}

}  // namespace

void Attendance::hear(const Rumour& rumour, Instant now) {
  Standing standing = rumour.standing;
  if (standing == Standing{} || standing.presence > Presence::gone) {
    return;
  }
  Entry& entry = entries_[rumour.node];
  if (standing <= entry.standing) {
    return;
  }
  if (rumour.node == self_ && leaving_) {
    standing.presence = Presence::gone;
  } else if (rumour.node == self_ && standing.presence != Presence::present) {
    standing = {standing.incarnation + 1, Presence::present};
  }
  restate(rumour.node, entry, standing);

  if (standing.presence == Presence::suspect) {
    set_place(entry, true);
    entry.deadline = now + settings_.repair_after;
  } else if (standing.presence != Presence::down) {
    set_place(entry, standing.presence == Presence::present);
  } else if (entry.has_place) {
    entry.deadline =
        std::min(entry.deadline.value_or(Instant::max()), now + intervals_to_deny * settings_.upkeep_interval);
  }
}

void Attendance::report(NodeId node, Presence presence, Instant now) {
  hear({node, {entries_[node].standing.incarnation, presence}}, now);
}

void Attendance::leave(Instant now) {
  leaving_ = true;
  report(self_, Presence::gone, now);
}

void Attendance::expire(Instant now) {
  for (auto& [node, entry] : entries_) {
    if (entry.deadline && *entry.deadline <= now) {
      restate(node, entry, {entry.standing.incarnation, Presence::down});
      set_place(entry, false);
    }
  }
}

void Attendance::keep_only(const Placement& placement) {
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (placement.find(entry->first) == nullptr && entry->first != self_) {
      restate(entry->first, entry->second, {});
      entry = entries_.erase(entry);
    } else {
      ++entry;
    }
  }
}

Presence Attendance::presence(NodeId node) const {
  const auto found = entries_.find(node);
  return found == entries_.end() ? Presence::present : found->second.standing.presence;
}

bool Attendance::has_place(NodeId node) const {
  const auto found = entries_.find(node);
  return found == entries_.end() || found->second.has_place;
}

bool Attendance::anyone_in_doubt() const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [](const auto& entry) { return entry.second.deadline.has_value(); });
}

std::vector<Rumour> Attendance::rumours() const {
  std::vector<Rumour> rumours;
  rumours.reserve(entries_.size());
  for (const auto& [node, entry] : entries_) {
    rumours.push_back({node, entry.standing});
  }
  return rumours;
}

void Attendance::restate(NodeId node, Entry& entry, Standing standing) {
  fingerprint_ ^= fingerprint_of(node, entry.standing) ^ fingerprint_of(node, standing);
  entry.standing = standing;
}

void Attendance::set_place(Entry& entry, bool has_place) {
  places_changed_ |= entry.has_place != has_place;
  entry.has_place = has_place;
  entry.deadline.reset();
}

}  // namespace trihop::dht::weighted
