#pragma once

#include <deque>

#include "dht/hot_spots/hot_spots.h"

namespace trihop::dht::sim {

struct SimulatedCacheSettings {
  HotSpotSettings hot_spots;
  LookupPolicy policy{.only_at_home = true, .time_limit = 5s};

  /// Items that a node keeps; the oldest goes first.
  std::size_t capacity = 1000;

  Duration lifetime = 300s;
  Duration time_to_produce{};
};

/// HotSpots with numbered items above it, for experiments and tests on nodes that run only an overlay. An item's
/// content is its name, and each of its holders can produce it.
class SimulatedCache final : private ItemSource {
 public:
  SimulatedCache(Messenger& messenger, const Overlay& overlay, Random& random, const SimulatedCacheSettings& settings);

  static Item item(std::uint64_t number);

  /// As a client's query.
  Task<std::optional<Copy>> get(std::uint64_t number);

  HotSpots& hot_spots() { return hot_spots_; }
  std::uint64_t queries() const { return queries_; }

 private:
  std::optional<Copy> cached(const Item& item, Purpose purpose) override;
  bool is_sound(const Item& item, const Copy& copy) const override { return *copy.content == item.name; }
  void keep(const Item& item, const Copy& copy) override;
  bool can_produce(const Item& item) const override {
    return settings_.policy.only_at_home || overlay_.holds(item.key);
  }
  Task<std::optional<Copy>> produce(Item item) override;

  Clock& clock_;
  const Overlay& overlay_;
  SimulatedCacheSettings settings_;
  std::unordered_map<Key, Copy> copies_;
  std::deque<Key> oldest_first_;
  std::uint64_t queries_ = 0;
  HotSpots hot_spots_;
};

}  // namespace trihop::dht::sim
