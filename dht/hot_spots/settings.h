#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "dht/runtime/time.h"

namespace trihop::dht {

struct HotSpotSettings {
  /// Once other nodes have asked this often for one key within a second, copies are pushed; zero for never. Nodes
  /// cache what they are told, so even this few means that a crowd is on its way.
  std::uint32_t push_threshold = 16;

  /// How long a pushed copy lasts, unless the item expires first.
  Duration push_lifetime = 30s;

  /// How likely a node is to answer another from a pushed copy, and not to forward the lookup.
  double answer_chance = 0.75;

  /// Memory for the copies that are pushed to this node.
  std::size_t pushed_bytes = 4 << 20;
};

struct HotSpotCounters {
  /// This node's own lookups, and the hops that they took in all.
  std::uint64_t lookups = 0;
  std::uint64_t hops = 0;

  /// Those that found their item, by their hops. The last place counts all longer ones too.
  std::array<std::uint64_t, 18> found_by_hops{};

  /// Other nodes' lookups, and how they were dealt with.
  std::uint64_t requests = 0;
  std::uint64_t answered_from_cache = 0;
  std::uint64_t answered_from_pushed = 0;
  std::uint64_t forwarded_by_chance = 0;

  /// Of both sorts: those that joined one under way, were sent on, or ended at the item's origin here.
  std::uint64_t coalesced = 0;
  std::uint64_t forwarded = 0;
  std::uint64_t produced = 0;

  /// Next hops that were given up on, as silent or as part of a loop.
  std::uint64_t passed_over = 0;

  std::uint64_t offers_sent = 0;
  std::uint64_t offers_received = 0;
  std::uint64_t copies_given = 0;
  std::uint64_t copies_taken = 0;

  /// Items that this node, as a new home, found in other nodes' caches.
  std::uint64_t recalled = 0;
};

}  // namespace trihop::dht
