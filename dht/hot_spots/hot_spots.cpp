#include "dht/hot_spots/hot_spots.h"

#include <algorithm>

namespace trihop::dht {
namespace {

/// Where routes do not merge, a crowd reaches the home faster than copies can spread. So a node that is linked to more
/// nodes than this goes by way of one of the key's holders, each of which asks the home once. A miss costs a hop more.
constexpr std::size_t max_direct_askers = 256;

/// Enough for every block of a zone with ten million names.
constexpr std::size_t max_shortcuts = 1 << 16;

constexpr Duration inspection_timeout = 1s;

bool has_visited(const hot_spots::LookUp& request, NodeId node) {
  return std::find(request.visited.begin(), request.visited.end(), node) != request.visited.end();
}

}  // namespace

HotSpots::HotSpots(Messenger& messenger, const Overlay& overlay, Random& random, HotSpotSettings settings)
    : context_{messenger, overlay, random, settings},
      pusher_(context_),
      recall_(context_),
      flying_(messenger.clock()),
      service_(messenger) {
  using hot_spots::AskProgress;
  using hot_spots::Inspect;
  service_.serve(this, &HotSpots::on_look_up);
  service_.answer<AskProgress>([this](const Peer&, const AskProgress& question) {
    const auto flight = flights_.find(question.item);
    return Result<AskProgress::Reply>(flight == flights_.end() ? AskProgress::Reply() : flight->second->awaited);
  });
  service_.answer<Inspect>(
      [this](const Peer&, const Inspect& inspect) { return Result<Sighting>(sight(inspect.item)); });
}

void HotSpots::add_source(ItemKind kind, ItemSource& source, LookupPolicy policy) {
  context_.shelves.emplace(kind, Shelf{source, policy});
}

Task<std::optional<Copy>> HotSpots::find(Item item, Duration max_age) {
  Shelf& shelf = context_.shelves.at(item.kind);
  ++context_.counters.lookups;
  if (std::optional<Copy> copy = if_young_enough(pusher_.pushed(item), max_age)) {
    ++context_.counters.found_by_hops[0];
    shelf.keep(item, *copy, context_.now());
    co_return copy;
  }
  const LookUp request{std::move(item), max_age};
  std::optional<Found> found = co_await join_flight(shelf, request);
  if (!found) {
    shortcuts_.erase(request.item.key);
    co_return std::nullopt;
  }
  HotSpotCounters& counters = context_.counters;
  counters.hops += found->hops;
  ++counters.found_by_hops[std::min<std::size_t>(found->hops, counters.found_by_hops.size() - 1)];
  if (!shelf.policy.only_at_home && found->hops > 1) {
    if (shortcuts_.size() >= max_shortcuts) {
      shortcuts_.clear();
    }
    shortcuts_[request.item.key] = found->source;
  }
  co_return std::move(found->copy);
}

void HotSpots::forget(ItemKind kind) {
  pusher_.drop_all(kind);
  std::erase_if(flights_, [kind](const auto& flight) { return flight.first.kind == kind; });
}

Task<Result<Sighting>> HotSpots::inspect(const Peer& peer, Item item) {
  const hot_spots::Inspect request{std::move(item)};
  return context_.messenger.call(peer, request, inspection_timeout);
}

Task<Result<hot_spots::Delivery>> HotSpots::on_look_up(Peer /*from*/, LookUp request) {
  const Instant arrived = context_.now();
  Shelf* shelf = context_.shelf_of(request.item);
  if (shelf == nullptr || has_visited(request, context_.self().id)) {
    co_return failure("{} cannot take the lookup on", to_string(context_.self().address));
  }
  ++context_.counters.requests;
  const std::uint32_t requests = pusher_.note_request(request.item.key);
  std::optional<Found> found;
  if (std::optional<Copy> copy = copy_for_peer(*shelf, request)) {
    found = Found{std::move(*copy), context_.self()};
  } else {
    found = co_await join_flight(*shelf, request);
  }
  if (!found) {
    co_return hot_spots::Delivery();
  }
  const bool pass_on = pusher_.relieve(request.item, requests);
  co_return hot_spots::Delivery{hot_spots::pack(found->copy, arrived), found->source, found->hops, pass_on};
}

std::optional<Copy> HotSpots::copy_for_peer(Shelf& shelf, const LookUp& request) {
  if (auto copy = if_young_enough(shelf.source.cached(request.item, ItemSource::Purpose::demand), request.max_age)) {
    ++context_.counters.answered_from_cache;
    return copy;
  }
  std::optional<Copy> copy = if_young_enough(pusher_.pushed(request.item), request.max_age);
  if (!copy) {
    return std::nullopt;
  }
  // If every pushed copy answered, the whole load would fall on the rim of the area that has them.
  if (!context_.overlay.holds(request.item.key) && !context_.random.chance(context_.settings.answer_chance)) {
    ++context_.counters.forwarded_by_chance;
    return std::nullopt;
  }
  ++context_.counters.answered_from_pushed;
  return copy;
}

std::optional<Copy> HotSpots::if_young_enough(std::optional<Copy> copy, Duration max_age) const {
  return copy && context_.now() - copy->made <= max_age ? std::move(copy) : std::nullopt;
}

Task<std::optional<HotSpots::Found>> HotSpots::join_flight(Shelf& shelf, LookUp request) {
  if (const auto under_way = flights_.find(request.item); under_way != flights_.end()) {
    ++context_.counters.coalesced;
    co_return co_await under_way->second->outcome.get();
  }
  if (flying_.size() >= max_flights) {
    co_return std::nullopt;
  }
  const auto flight = std::make_shared<Flight>(context_.messenger.clock());
  flights_.emplace(request.item, flight);
  flying_.spawn(fly(shelf, std::move(request), flight));
  co_return co_await flight->outcome.get();
}

Task<> HotSpots::fly(Shelf& shelf, LookUp request, std::shared_ptr<Flight> flight) {
  std::optional<Found> found = co_await seek(shelf, request, *flight);
  if (const auto listed = flights_.find(request.item); listed != flights_.end() && listed->second == flight) {
    flights_.erase(listed);
  }
  if (found) {
    shelf.keep(request.item, found->copy, context_.now());
    if (shelf.policy.only_at_home && found->hops == 0 && request.visited.empty()) {
      pusher_.place_spare(request.item);
    } else if (found->pass_on) {
      pusher_.pass_on(request.item);
    }
  } else if (std::optional<Copy> copy = if_young_enough(pusher_.pushed(request.item), request.max_age)) {
    found = Found{std::move(*copy), context_.self()};
  }
  flight->outcome.set(std::move(found));
}

Task<std::optional<HotSpots::Found>> HotSpots::seek(Shelf& shelf, LookUp request, Flight& flight) {
  const bool can_produce = shelf.source.can_produce(request.item);
  if (can_produce && !shelf.policy.only_at_home) {
    co_return co_await produce(shelf, request);
  }
  const Way way = way_for(shelf, request);
  if (!way.steps.empty() && request.visited.size() <= max_hops) {
    ++context_.counters.forwarded;
    hot_spots::Pursuit pursuit(context_, shelf, request, flight.awaited);
    std::optional<Found> found = co_await pursuit.run(way.steps, way.steps_are_holders && !shelf.policy.only_at_home);
    if (found || pursuit.met_dead_end()) {
      co_return found;
    }
  }
  if (way.ends_here && can_produce) {
    co_return co_await produce(shelf, request);
  }
  co_return std::nullopt;
}

Task<std::optional<HotSpots::Found>> HotSpots::produce(Shelf& shelf, LookUp request) {
  std::optional<Copy> copy;
  if (shelf.policy.only_at_home) {
    copy = co_await recall_.find(shelf, request);
  }
  if (!copy) {
    ++context_.counters.produced;
    copy = co_await shelf.source.produce(request.item);
  }
  if (!copy) {
    co_return std::nullopt;
  }
  co_return Found{std::move(*copy), context_.self()};
}

/// Adds this node, and those that it passes over unasked, to the nodes that the request has visited.
HotSpots::Way HotSpots::way_for(const Shelf& shelf, LookUp& request) const {
  const bool is_own = request.visited.empty();
  Route route = context_.overlay.route(request.item.key);
  Way way{.steps_are_holders = !route.holders.empty()};
  std::vector<Peer> peers = way.steps_are_holders ? std::move(route.holders) : std::move(route.next);
  if (const auto shortcut = shortcuts_.find(request.item.key);
      is_own && !way.steps_are_holders && shortcut != shortcuts_.end()) {
    peers.insert(peers.begin(), shortcut->second);
  }
  if (is_own && way.steps_are_holders && !contains(peers, context_.self().id) &&
      context_.overlay.neighbours().size() > max_direct_askers) {
    std::rotate(peers.begin(),
                peers.begin() + static_cast<std::ptrdiff_t>(scramble(context_.self().id.bits) % peers.size()),
                peers.end());
  }
  request.visited.push_back(context_.self().id);
  for (const Peer& peer : peers) {
    if (peer.id == context_.self().id && shelf.policy.only_at_home && shelf.source.can_produce(request.item)) {
      way.ends_here = true;
      break;
    }
    if (has_visited(request, peer.id) || contains(way.steps, peer.id)) {
      continue;
    }
    if (!context_.is_given_up(shelf, peer.id)) {
      way.steps.push_back(peer);
    } else if (way.steps_are_holders) {
      request.visited.push_back(peer.id);
    }
  }
  // A moment's suspicion must not give an item a second home.
  if (!way.steps_are_holders || !shelf.policy.only_at_home) {
    context_.messenger.health().put_suspects_last(way.steps);
  }
  return way;
}

Sighting HotSpots::sight(const Item& item) {
  Sighting sighting{.requests = pusher_.requests_for(item.key)};
  Shelf* shelf = context_.shelf_of(item);
  if (const auto copy = shelf != nullptr ? shelf->source.cached(item, ItemSource::Purpose::upkeep) : std::nullopt) {
    sighting.holding = Sighting::Holding::cached;
    sighting.time_left = copy->expiry() - context_.now();
  } else if (pusher_.pushed(item)) {
    sighting.holding = Sighting::Holding::pushed;
    sighting.time_left = pusher_.time_left(item);
  }
  return sighting;
}

}  // namespace trihop::dht
