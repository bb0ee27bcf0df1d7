#pragma once

#include <optional>
#include <vector>

#include "dht/net/message_type.h"
#include "dht/overlays/fpn/status.h"
#include "dht/overlays/fpn/table/region.h"

namespace trihop::dht::fpn {

/// Asks whether a node is up, and whether it agrees on the jump tables that the two share.
struct Ping {
  static constexpr MessageType type = message_type(Family::fpn, 1);
  struct Reply {
    Status status;

    /// If the digests differ: those of the receiver's regions in the slices, sorted.
    std::optional<std::vector<std::uint64_t>> fingerprints;

    static auto fields(auto& self) { return std::tie(self.status, self.fingerprints); }
  };

  Status status;
  std::vector<Slice> slices;
  std::uint64_t digest = 0;

  static auto fields(auto& self) { return std::tie(self.status, self.slices, self.digest); }
};

/// Follows a ping that found a difference. Each side sends the records that the other lacks.
struct Trade {
  static constexpr MessageType type = message_type(Family::fpn, 2);
  struct Reply {
    Status status;
    std::vector<Region> regions;
    std::uint64_t digest = 0;

    static auto fields(auto& self) { return std::tie(self.status, self.regions, self.digest); }
  };

  Status status;
  std::vector<Slice> slices;
  std::vector<Region> regions;
  std::vector<std::uint64_t> fingerprints;

  static auto fields(auto& self) { return std::tie(self.status, self.slices, self.regions, self.fingerprints); }
};

/// Tells a region's holders of a change at once. If it is lost, pings bring the same.
struct News {
  static constexpr MessageType type = message_type(Family::fpn, 3);

  Region region;

  static auto fields(auto& self) { return std::tie(self.region); }
};

/// Asks for the records of the best steps to a key.
struct Find {
  static constexpr MessageType type = message_type(Family::fpn, 4);
  struct Reply {
    Status status;
    std::vector<Region> regions;

    static auto fields(auto& self) { return std::tie(self.status, self.regions); }
  };

  Status status;
  Key key;
  std::uint8_t count = 0;

  static auto fields(auto& self) { return std::tie(self.status, self.key, self.count); }
};

/// A light node asks a heavier one for a place in one of its regions.
struct Take {
  static constexpr MessageType type = message_type(Family::fpn, 5);
  struct Reply {
    Status status;

    /// Whether the answer may soon be another, though neither node's share changes.
    bool ask_again = false;

    /// The region, which now names the asker, then its jump tables. Empty for a refusal.
    std::vector<Region> regions;
    std::uint64_t bytes = 0;

    static auto fields(auto& self) { return std::tie(self.status, self.ask_again, self.regions, self.bytes); }
  };

  Status status;

  /// The share for which the donor was chosen. It refuses if it has less by now, so a crowd cannot strip it.
  double expected_share = 0;

  static auto fields(auto& self) { return std::tie(self.status, self.expected_share); }
};

/// A holder asks another node to take a place in a region.
struct Offer {
  static constexpr MessageType type = message_type(Family::fpn, 6);
  enum class Reason : std::uint8_t { vacancy, leaving, out_of_slots, out_of_space };
  struct Reply {
    Status status;

    /// The new record if the offer was taken; otherwise what the receiver knows of the region.
    std::vector<Region> regions;

    static auto fields(auto& self) { return std::tie(self.status, self.regions); }
  };

  Status status;

  /// The place is the sender's own, unless it is a vacancy.
  Reason reason{};
  Region region;
  std::uint64_t bytes = 0;
  std::vector<Region> jump_tables;

  static auto fields(auto& self) {
    return std::tie(self.status, self.reason, self.region, self.bytes, self.jump_tables);
  }
};

/// A node, and what it last said of itself.
struct Candidate {
  Peer peer;
  Status status;

  static auto fields(auto& self) { return std::tie(self.peer, self.status); }
};

/// Asks for the freest nodes of the receiver's transfer set.
struct SeekRoom {
  static constexpr MessageType type = message_type(Family::fpn, 7);
  struct Reply {
    Status status;
    std::vector<Peer> freest;

    static auto fields(auto& self) { return std::tie(self.status, self.freest); }
  };

  Status status;

  static auto fields(auto& self) { return std::tie(self.status); }
};

}  // namespace trihop::dht::fpn
