#pragma once

#include <optional>
#include <vector>

#include "dht/overlays/fpn/options.h"
#include "dht/overlays/fpn/table/region.h"
#include "dht/runtime/clock.h"

namespace trihop::dht::fpn {

/// A node's capacity, cut into slots that each take one region (section 5). With no capacity there are no limits.
class Slots {
 public:
  Slots(const Clock& clock, const OverlayHost& host, const Options& options, const NodeSettings& node);

  /// The bytes past which the node is full.
  std::uint64_t capacity() const { return capacity_; }

  /// N, or with oversubscription 2N-1, where N full regions fit (section 5.2).
  std::uint32_t count() const { return count_; }

  /// What is stored under the prefix, or is on its way here.
  std::uint64_t bytes_in(Prefix prefix) const;

  /// Counts a new region's data before it has arrived, so that the same room is not promised twice.
  void expect(Prefix prefix, std::uint64_t bytes);

  /// Whether expected data is still coming in. Part of it may never come, having been collected meanwhile, so this ends
  /// when nothing has arrived for a while.
  bool track_arrivals();

  /// Whether the region has outgrown a slot, and a split would divide its data (section 5.1).
  bool must_split(Prefix prefix) const;

 private:
  struct Arrival {
    Prefix prefix;
    std::uint64_t bytes;
    std::uint64_t arrived = 0;
  };

  std::uint64_t stored_in(Prefix prefix) const { return host_.bytes_between(prefix.first(), prefix.last()); }

  const Clock& clock_;
  const OverlayHost& host_;
  std::uint64_t slot_bytes_;
  std::uint64_t capacity_ = 0;
  std::uint32_t count_ = 0;
  Duration longest_pause_;
  Instant last_progress_;
  std::vector<Arrival> arrivals_;
};

}  // namespace trihop::dht::fpn
