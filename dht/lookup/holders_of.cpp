#include "dht/lookup/holders_of.h"

namespace trihop::dht {
namespace {

constexpr std::size_t max_parallel_lookups = 64;

Task<> look_up_into(std::vector<Peer>& place, Router& router, Key key) {
  Result<std::vector<Peer>> holders = co_await router.holders(key);
  if (holders) {
    place = std::move(*holders);
  }
}

}  // namespace

Task<std::vector<std::vector<Peer>>> holders_of(Clock& clock, Router& router, std::vector<Key> keys) {
  std::vector<std::vector<Peer>> holders(keys.size());
  Scope lookups(clock);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    co_await lookups.room(max_parallel_lookups);
    lookups.spawn(look_up_into(holders[i], router, keys[i]));
  }
  co_await lookups.join();
  co_return holders;
}

}  // namespace trihop::dht
