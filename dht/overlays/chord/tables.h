#pragma once

#include "dht/overlays/chord/finger_table.h"

namespace trihop::dht::chord {

/// The part of the tables that outlives a restart. Fingers are soon found again.
struct SavedTables {
  static constexpr std::uint8_t current_format = 1;

  std::uint8_t format = current_format;
  std::vector<VirtualNode> nodes;

  static auto fields(auto& self) { return std::tie(self.format, self.nodes); }
};

/// All that one machine knows of the ring.
struct Tables {
  explicit Tables(const OverlayContext& context);
  Tables(const Tables&) = delete;

  Route route(Key key) const;

  /// Where to ask about a position that the neighbourhood does not cover, best first.
  std::vector<Peer> ways_to(Position position) const;

  /// Remembers a machine to join through.
  void add_contact(const Peer& contact);

  Bytes save() const;
  void restore(ByteView saved);

  Peer self;
  Parameters parameters;
  Silences silences;
  Neighbourhood neighbourhood;
  FingerTable fingers;
  std::vector<Peer> contacts;
};

}  // namespace trihop::dht::chord
