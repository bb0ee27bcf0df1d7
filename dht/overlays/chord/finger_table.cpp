#include "dht/overlays/chord/finger_table.h"

#include <algorithm>
#include <bit>

namespace trihop::dht::chord {
namespace {

/// If half of all machines are down, one hop in 256 has no way on, and the lookup backs up.
constexpr std::size_t max_closer_machines = 8;

int levels_within(std::uint64_t span) {
  return static_cast<int>(std::bit_width(span));
}

}  // namespace

void FingerTable::review() {
  if (std::exchange(revision_reviewed_, neighbourhood_.revision()) == neighbourhood_.revision()) {
    return;
  }
  std::vector<Entry> entries;
  for (const VirtualNode& node : neighbourhood_.nodes()) {
    const std::span<const Entry> old = entries_of(node.position);
    if (node.successors.empty()) {
      // It needs its fingers to find the ring again.
      entries.insert(entries.end(), old.begin(), old.end());
      continue;
    }
    const Position next_own = neighbourhood_.own_from(node.position + 1, Side::ahead).position;
    const Position last = node.successors.back().position;
    const int end = last == next_own ? 0 : levels_within(gap(node.position, next_own, Side::ahead));
    for (int level = levels_within(last - node.position); level < end; ++level) {
      const auto kept =
          std::find_if(old.begin(), old.end(), [level](const Entry& entry) { return entry.level == level; });
      entries.push_back(kept == old.end() ? Entry{node.position, level, std::nullopt} : *kept);
    }
  }
  entries_ = std::move(entries);
}

std::span<const FingerTable::Entry> FingerTable::entries_of(Position own) const {
  const auto [first, last] = std::equal_range(entries_.begin(), entries_.end(), Entry{.own = own},
                                              [](const Entry& a, const Entry& b) { return a.own < b.own; });
  return {first, last};
}

const Point* FingerTable::find(std::size_t slot) const {
  const std::optional<Point>& finger = entries_[slot].finger;
  return finger && !neighbourhood_.is_silent(*finger) ? &*finger : nullptr;
}

std::vector<Peer> FingerTable::closer_to(Position position) const {
  if (neighbourhood_.nodes().empty()) {
    return {};
  }
  struct Candidate {
    bool is_detour;
    std::uint64_t remaining;
    const Peer* machine;
  };
  const VirtualNode& node = neighbourhood_.own_from(position - 1, Side::behind);
  const NodeId self = neighbourhood_.point_of(node).machine.id;
  std::vector<Candidate> candidates;
  candidates.reserve(node.successors.size() + max_closer_machines);
  const auto consider = [&](const Point& point, bool is_detour) {
    if (point.machine.id != self &&
        gap(node.position, point.position, Side::ahead) < gap(node.position, position, Side::ahead)) {
      candidates.push_back({is_detour || neighbourhood_.is_silent(point), position - point.position, &point.machine});
    }
  };

  // A successor is also a finger if it is the first past a power of two.
  int levels_passed = 0;
  for (const Point& successor : node.successors) {
    const int levels = levels_within(successor.position - node.position);
    consider(successor, levels == levels_passed && !parameters_.shortcuts);
    levels_passed = levels;
  }
  for (const Entry& entry : entries_of(node.position)) {
    if (entry.finger) {
      consider(*entry.finger, false);
    }
  }

  std::sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return std::tie(a.is_detour, a.remaining) < std::tie(b.is_detour, b.remaining);
  });
  std::vector<Peer> closer;
  closer.reserve(max_closer_machines);
  for (const Candidate& candidate : candidates) {
    if (closer.size() < max_closer_machines && !contains(closer, candidate.machine->id)) {
      closer.push_back(*candidate.machine);
    }
  }
  return closer;
}

const Point* FingerTable::nearest(Position own) const {
  for (const Entry& entry : entries_of(own)) {
    if (entry.finger && !neighbourhood_.is_silent(*entry.finger)) {
      return &*entry.finger;
    }
  }
  return nullptr;
}

void FingerTable::add_machines(std::vector<Peer>& machines) const {
  for (const auto& [own, level, finger] : entries_) {
    if (finger && neighbourhood_.find(finger->position) == nullptr && !contains(machines, finger->machine.id)) {
      machines.push_back(finger->machine);
    }
  }
}

}  // namespace trihop::dht::chord
