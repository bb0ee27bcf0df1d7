#include "dht/hot_spots/simulated_cache.h"

namespace trihop::dht::sim {

SimulatedCache::SimulatedCache(Messenger& messenger, const Overlay& overlay, Random& random,
                               const SimulatedCacheSettings& settings)
    : clock_(messenger.clock()),
      overlay_(overlay),
      settings_(settings),
      hot_spots_(messenger, overlay, random, settings.hot_spots) {
  hot_spots_.add_source(ItemKind(), *this, settings.policy);
}

Item SimulatedCache::item(std::uint64_t number) {
  return {ItemKind(), Key{scramble(number + 1)}, encode(number)};
}

Task<std::optional<Copy>> SimulatedCache::get(std::uint64_t number) {
  ++queries_;
  if (std::optional<Copy> copy = cached(item(number), Purpose::demand)) {
    co_return copy;
  }
  co_return co_await hot_spots_.find(item(number));
}

std::optional<Copy> SimulatedCache::cached(const Item& item, Purpose /*purpose*/) {
  const auto found = copies_.find(item.key);
  return found != copies_.end() && clock_.now() < found->second.expiry() ? std::optional(found->second) : std::nullopt;
}

void SimulatedCache::keep(const Item& item, const Copy& copy) {
  if (copies_.insert_or_assign(item.key, copy).second) {
    oldest_first_.push_back(item.key);
  }
  if (copies_.size() > settings_.capacity) {
    copies_.erase(oldest_first_.front());
    oldest_first_.pop_front();
  }
}

Task<std::optional<Copy>> SimulatedCache::produce(Item item) {
  const Copy copy{share(item.name), clock_.now(), settings_.lifetime};
  if (settings_.time_to_produce > Duration::zero()) {
    co_await clock_.sleep(settings_.time_to_produce);
  }
  co_return copy;
}

}  // namespace trihop::dht::sim
