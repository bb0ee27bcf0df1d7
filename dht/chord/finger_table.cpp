#include "dht/chord/finger_table.h"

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

std::vector<FingerTable::Slot> FingerTable::review() {
  std::vector<Slot> slots;
  for (const VirtualNode& node : neighbourhood_.nodes()) {
    const Position next_own = neighbourhood_.own_from(node.position + 1, Side::ahead).position;
    const int end = levels_within(gap(node.position, next_own, Side::ahead));
    int level = end;
    if (!node.successors.empty() && node.successors.back().position != next_own) {
      level = levels_within(node.successors.back().position - node.position);
    }
    for (; level < end; ++level) {
      slots.push_back({node.position, level});
    }
  }
  // A node that has lost all its successors needs its fingers to find the ring again.
  std::erase_if(fingers_, [&](const auto& entry) {
    return !std::binary_search(slots.begin(), slots.end(), entry.first) &&
           !neighbourhood_.find(entry.first.own)->successors.empty();
  });
  return slots;
}

const Point* FingerTable::find(Slot slot) const {
  const auto found = fingers_.find(slot);
  return found == fingers_.end() || neighbourhood_.is_silent(found->second) ? nullptr : &found->second;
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
  for (auto entry = fingers_.lower_bound({node.position, 0});
       entry != fingers_.end() && entry->first.own == node.position; ++entry) {
    consider(entry->second, false);
  }

  std::sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return std::tie(a.is_detour, a.remaining) < std::tie(b.is_detour, b.remaining);
  });
  std::vector<Peer> closer;
  for (const Candidate& candidate : candidates) {
    if (closer.size() < max_closer_machines && !contains(closer, candidate.machine->id)) {
      closer.push_back(*candidate.machine);
    }
  }
  return closer;
}

const Point* FingerTable::nearest(Position own) const {
  for (auto entry = fingers_.lower_bound({own, 0}); entry != fingers_.end() && entry->first.own == own; ++entry) {
    if (!neighbourhood_.is_silent(entry->second)) {
      return &entry->second;
    }
  }
  return nullptr;
}

void FingerTable::add_machines(std::vector<Peer>& machines) const {
  for (const auto& [slot, finger] : fingers_) {
    if (neighbourhood_.find(finger.position) == nullptr && !contains(machines, finger.machine.id)) {
      machines.push_back(finger.machine);
    }
  }
}

}  // namespace trihop::dht::chord
