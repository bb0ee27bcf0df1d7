#include "dht/hot_spots/pusher.h"

#include <algorithm>
#include <bit>

namespace trihop::dht::hot_spots {
namespace {

constexpr Duration demand_window = 1s;
constexpr Duration take_timeout = 1s;

/// More keys than a node is asked for in a window. A hot key is among the first to be counted.
constexpr std::size_t max_counted_keys = 1 << 16;

std::size_t memory_to_hold(const Item& item, const Copy& copy) {
  constexpr std::size_t bookkeeping = 320;
  return 2 * item.name.size() + copy.content->size() + bookkeeping;
}

}  // namespace

Pusher::Pusher(Context& context)
    : context_(context), window_start_(context.now()), takes_(context.messenger.clock()), service_(context.messenger) {
  service_.on<Offer>([this](const Peer& from, Offer offer) { on_offer(from, std::move(offer)); });
  service_.answer<Peek>([this](const Peer&, const Peek& peek) { return Result<Glimpse>(on_peek(peek.item)); });
}

std::uint32_t Pusher::requests_for(Key key) {
  if (context_.now() - window_start_ >= demand_window) {
    window_start_ = context_.now();
    requests_.clear();
  }
  const auto found = requests_.find(key);
  return found == requests_.end() ? 0 : found->second;
}

std::uint32_t Pusher::note_request(Key key) {
  return requests_for(key) == 0 && requests_.size() >= max_counted_keys ? 0 : ++requests_[key];
}

bool Pusher::relieve(const Item& item, std::uint32_t requests) {
  const std::uint32_t threshold = context_.settings.push_threshold;
  if (threshold == 0) {
    return false;
  }
  const bool is_due = requests % threshold == 0 && std::has_single_bit(requests / threshold);
  if (Campaign* campaign = is_due ? campaign_for(item) : nullptr) {
    send_offers(item, *campaign, campaign->next_reach);
    campaign->next_reach = std::min<std::uint8_t>(campaign->next_reach + 1, max_reach);
  }
  return requests >= 2 * threshold;
}

void Pusher::pass_on(const Item& item) {
  if (Campaign* campaign = campaign_for(item); campaign != nullptr && campaign->offered_to.empty()) {
    send_offers(item, *campaign, max_reach - 1);
  }
}

void Pusher::place_spare(const Item& item) {
  if (!any_copy(item)) {
    return;
  }
  const auto is_fit = [this](const Peer& peer) {
    return peer.id != context_.self().id && !context_.messenger.health().is_suspect(peer.id);
  };
  // The next holder becomes the home if this node dies.
  std::vector<Peer> peers = context_.overlay.route(item.key).holders;
  if (std::none_of(peers.begin(), peers.end(), is_fit)) {
    peers = context_.overlay.neighbours();
  }
  if (const auto peer = std::find_if(peers.begin(), peers.end(), is_fit); peer != peers.end()) {
    context_.messenger.send(*peer, Offer{.item = item, .as_spare = true});
  }
}

std::optional<Copy> Pusher::pushed(const Item& item) const {
  return time_left(item) > Duration::zero() ? std::optional(held_.at(item).copy) : std::nullopt;
}

Duration Pusher::time_left(const Item& item) const {
  const auto found = held_.find(item);
  return found == held_.end() ? Duration::zero() : found->second.until - context_.now();
}

void Pusher::drop_all(ItemKind kind) {
  for (auto held = held_.begin(); held != held_.end();) {
    if (const Item& item = (held++)->first; item.kind == kind) {
      drop(item);
    }
  }
}

void Pusher::send_offers(const Item& item, Campaign& campaign, std::uint8_t reach) {
  std::vector<Peer> peers = context_.overlay.neighbours();
  std::erase_if(peers, [this, &campaign](const Peer& peer) {
    return contains(campaign.offered_to, peer.id) || context_.messenger.health().is_suspect(peer.id);
  });
  // The closest are likeliest to lie on the way here. The others keep neighbours from all offering to the same nodes.
  const std::size_t count = std::min(peers.size(), fan_out);
  for (std::size_t i = campaign.offered_to.empty() && reach == 0 ? fan_out / 2 : 0; i < count; ++i) {
    std::swap(peers[i], peers[i + context_.random.below(peers.size() - i)]);
  }
  const Offer offer{item, reach};
  for (const Peer& peer : std::span(peers).first(count)) {
    campaign.offered_to.push_back(peer);
    ++context_.counters.offers_sent;
    context_.messenger.send(peer, offer);
  }
}

Pusher::Campaign* Pusher::campaign_for(const Item& item) {
  const std::optional<Copy> copy = any_copy(item);
  if (!copy || (campaigns_.size() >= max_hot_items && !campaigns_.contains(item))) {
    return nullptr;
  }
  const auto [place, is_new] = campaigns_.try_emplace(item);
  if (is_new) {
    const Duration span = std::min(context_.settings.push_lifetime, copy->expiry() - context_.now());
    place->second.expiry = context_.messenger.clock().after(span, [this, item] { campaigns_.erase(item); });
  }
  return &place->second;
}

void Pusher::on_offer(const Peer& from, Offer offer) {
  context_.counters.offers_received += offer.as_spare ? 0 : 1;
  const bool is_wanted = context_.settings.pushed_bytes > 0 && context_.shelf_of(offer.item) != nullptr &&
                         (offer.as_spare || !any_copy(offer.item));
  if (is_wanted && being_taken_.size() < max_hot_items && being_taken_.insert(offer.item).second) {
    takes_.spawn(take(from, std::move(offer)));
  }
}

Task<> Pusher::take(Peer from, Offer offer) {
  const Instant asked = context_.now();
  const Peek peek{offer.item};
  const Result<Glimpse> glimpse = co_await context_.messenger.call(from, peek, take_timeout);
  being_taken_.erase(offer.item);
  Shelf& shelf = *context_.shelf_of(offer.item);
  const std::optional<Copy> copy =
      glimpse ? shelf.unpack(offer.item, glimpse->parcel, asked, context_.now()) : std::nullopt;
  if (copy && offer.as_spare) {
    shelf.keep(offer.item, *copy, context_.now());
  } else if (copy && hold(offer.item, *copy) && offer.reach > 0) {
    if (Campaign* campaign = campaign_for(offer.item)) {
      campaign->offered_to.push_back(from);
      send_offers(offer.item, *campaign, std::min(offer.reach, max_reach) - 1);
    }
  }
}

bool Pusher::hold(const Item& item, const Copy& copy) {
  drop(item);
  const Duration span = std::min(context_.settings.push_lifetime, copy.expiry() - context_.now());
  const std::size_t memory = memory_to_hold(item, copy);
  if (span <= Duration::zero() || held_bytes_ + memory > context_.settings.pushed_bytes) {
    return false;
  }
  held_bytes_ += memory;
  ++context_.counters.copies_taken;
  held_.emplace(
      item, Held{copy, context_.now() + span, context_.messenger.clock().after(span, [this, item] { drop(item); })});
  return true;
}

void Pusher::drop(const Item& item) {
  if (const auto found = held_.find(item); found != held_.end()) {
    held_bytes_ -= memory_to_hold(item, found->second.copy);
    held_.erase(found);
  }
}

Glimpse Pusher::on_peek(const Item& item) {
  const Instant now = context_.now();
  Glimpse glimpse;
  if (const Shelf* shelf = context_.shelf_of(item)) {
    glimpse.caching_for = now - shelf->caching_since.value_or(now);
  }
  if (const std::optional<Copy> copy = any_copy(item)) {
    ++context_.counters.copies_given;
    glimpse.parcel = pack(*copy, now);
  }
  return glimpse;
}

std::optional<Copy> Pusher::any_copy(const Item& item) {
  Shelf* shelf = context_.shelf_of(item);
  const std::optional<Copy> copy =
      shelf != nullptr ? shelf->source.cached(item, ItemSource::Purpose::upkeep) : std::nullopt;
  return copy ? copy : pushed(item);
}

}  // namespace trihop::dht::hot_spots
