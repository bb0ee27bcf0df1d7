#pragma once

#include <map>
#include <optional>
#include <vector>

#include "dht/overlay/overlay.h"
#include "dht/overlays/weighted/placement.h"

namespace trihop::dht::weighted {

enum class Presence : std::uint8_t { present, suspect, down, gone };

/// What is said of a member. The greater of two wins, and only the member itself raises its incarnation, which it does
/// to deny what it hears: so all who exchange standings come to agree, with no quorum.
struct Standing {
  std::uint32_t incarnation = 0;
  Presence presence = Presence::present;

  auto operator<=>(const Standing&) const = default;
  static auto fields(auto& self) { return std::tie(self.incarnation, self.presence); }
};

struct Rumour {
  NodeId node;
  Standing standing;

  static auto fields(auto& self) { return std::tie(self.node, self.standing); }
};

/// Which members have a place, as far as one node has heard. It lists only those of whom something has been said.
class Attendance {
 public:
  Attendance(NodeId self, const NodeSettings& settings) : self_(self), settings_(settings) {}

  void hear(const Rumour& rumour, Instant now);

  /// Says this of the member's present incarnation.
  void report(NodeId node, Presence presence, Instant now);

  /// Gives up this node's place, and stops denying it.
  void leave(Instant now);

  /// Takes the places of those whose time has run out.
  void expire(Instant now);

  /// Forgets those who are not members.
  void keep_only(const Placement& placement);

  Presence presence(NodeId node) const;
  bool has_place(NodeId node) const;

  /// Whether a member will lose its place unless it speaks up.
  bool anyone_in_doubt() const;

  std::vector<Rumour> rumours() const;

  /// Equal where the rumours are.
  std::uint64_t fingerprint() const { return fingerprint_; }

  /// Whether has_place() has changed for anyone since the last call.
  bool take_places_changed() { return std::exchange(places_changed_, false); }

 private:
  struct Entry {
    Standing standing;
    std::optional<Instant> deadline;
    bool has_place = true;
  };

  void restate(NodeId node, Entry& entry, Standing standing);
  void set_place(Entry& entry, bool has_place);

  NodeId self_;
  NodeSettings settings_;
  std::map<NodeId, Entry> entries_;
  std::uint64_t fingerprint_ = 0;
  bool leaving_ = false;
  bool places_changed_ = false;
};

}  // namespace trihop::dht::weighted
