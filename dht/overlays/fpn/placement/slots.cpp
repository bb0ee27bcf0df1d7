#include "dht/overlays/fpn/placement/slots.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// Keeps the count of slots within its type.
constexpr std::uint64_t max_full_regions = 1 << 30;

/// Copying that has made no progress for so many upkeep intervals is over.
constexpr int intervals_of_pause = 3;

}  // namespace

Slots::Slots(const Clock& clock, const OverlayHost& host, const Options& options, const NodeSettings& node)
    : clock_(clock),
      host_(host),
      slot_bytes_(options.slot_bytes),
      longest_pause_(intervals_of_pause * node.upkeep_interval) {
  if (node.capacity != 0) {
    const auto kept_free = static_cast<std::uint64_t>((1 - options.full_at) * static_cast<double>(node.capacity));
    capacity_ = node.capacity - kept_free;
    const std::uint64_t full_regions = std::clamp<std::uint64_t>(node.capacity / slot_bytes_, 1, max_full_regions);
    count_ = static_cast<std::uint32_t>(options.oversubscribe ? 2 * full_regions - 1 : full_regions);
  }
}

std::uint64_t Slots::bytes_in(Prefix prefix) const {
  std::uint64_t bytes = stored_in(prefix);
  for (const Arrival& arrival : arrivals_) {
    if (arrival.prefix == prefix) {
      bytes = std::max(bytes, arrival.bytes);
    }
  }
  return bytes;
}

void Slots::expect(Prefix prefix, std::uint64_t bytes) {
  if (bytes > 0) {
    arrivals_.push_back({prefix, bytes});
    last_progress_ = clock_.now();
  }
}

bool Slots::track_arrivals() {
  for (Arrival& arrival : arrivals_) {
    if (const std::uint64_t stored = stored_in(arrival.prefix); stored > arrival.arrived) {
      arrival.arrived = stored;
      last_progress_ = clock_.now();
    }
  }
  const bool stalled = clock_.now() - last_progress_ >= longest_pause_;
  std::erase_if(arrivals_, [stalled](const Arrival& arrival) { return stalled || arrival.arrived >= arrival.bytes; });
  return !arrivals_.empty();
}

bool Slots::must_split(Prefix prefix) const {
  return capacity_ != 0 && prefix.length < max_prefix_length && stored_in(prefix) > slot_bytes_ &&
         stored_in(prefix.lower_half()) > 0 && stored_in(prefix.upper_half()) > 0;
}

}  // namespace trihop::dht::fpn
