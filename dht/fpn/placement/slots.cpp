#include "dht/fpn/placement/slots.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// Keeps the count of slots within its type.
constexpr std::uint64_t max_full_regions = 1 << 30;

/// Ample to copy one region. After that, only what has arrived counts.
constexpr int intervals_to_arrive = 60;

}  // namespace

Slots::Slots(const Clock& clock, const OverlayHost& host, const Options& options, const NodeSettings& node)
    : clock_(clock),
      host_(host),
      slot_bytes_(options.slot_bytes),
      time_to_arrive_(intervals_to_arrive * node.upkeep_interval) {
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
    if (arrival.prefix == prefix && clock_.now() < arrival.until) {
      bytes = std::max(bytes, arrival.bytes);
    }
  }
  return bytes;
}

void Slots::expect(Prefix prefix, std::uint64_t bytes) {
  std::erase_if(arrivals_, [this](const Arrival& arrival) { return arrival.until <= clock_.now(); });
  if (capacity_ != 0) {
    arrivals_.push_back({prefix, bytes, clock_.now() + time_to_arrive_});
  }
}

bool Slots::must_split(Prefix prefix) const {
  return capacity_ != 0 && prefix.length < max_prefix_length && stored_in(prefix) > slot_bytes_ &&
         stored_in(prefix.lower_half()) > 0 && stored_in(prefix.upper_half()) > 0;
}

}  // namespace trihop::dht::fpn
