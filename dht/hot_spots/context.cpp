#include "dht/hot_spots/context.h"

#include <algorithm>

namespace trihop::dht::hot_spots {
namespace {

/// No item lasts this long. It keeps the arithmetic on a peer's figures from overflowing.
constexpr Duration longest_span = std::chrono::hours(24 * 365);

}  // namespace

void Shelf::keep(const Item& item, const Copy& copy, Instant now) {
  caching_since = caching_since.value_or(now);
  source.keep(item, copy);
}

std::optional<Copy> Shelf::unpack(const Item& item, const std::optional<Parcel>& parcel, Instant asked,
                                  Instant now) const {
  if (!parcel || !parcel->content) {
    return std::nullopt;
  }
  const Instant made = std::min(now, asked - std::clamp(parcel->age, -longest_span, longest_span));
  Copy copy{parcel->content, made, std::clamp(parcel->lifetime, Duration::zero(), longest_span), parcel->stale};
  return source.is_sound(item, copy) ? std::optional(std::move(copy)) : std::nullopt;
}

Parcel pack(const Copy& copy, Instant request_arrived) {
  return {copy.content, request_arrived - copy.made, copy.lifetime, copy.stale};
}

Shelf* Context::shelf_of(const Item& item) {
  const auto found = shelves.find(item.kind);
  return found == shelves.end() ? nullptr : &found->second;
}

Duration Context::patience(const Shelf& shelf, NodeId peer) const {
  return std::max(messenger.health().patience(peer), shelf.policy.least_patience);
}

bool Context::is_given_up(const Shelf& shelf, NodeId peer) const {
  return messenger.health().silent_for(peer) > patience(shelf, peer);
}

}  // namespace trihop::dht::hot_spots
