#include <gtest/gtest.h>

#include "dht/hot_spots/simulated_cache.h"
#include "dht/overlays/kinds.h"
#include "dht/sim/overlay_world.h"

namespace trihop::dht {
namespace {

using sim::SimulatedCache;
using Counter = std::uint64_t HotSpotCounters::*;

class Lookups : public testing::TestWithParam<std::string_view> {
 protected:
  void start(std::size_t size) {
    while (world_.size() < size) {
      world_.add_node();
      world_.publish_roster();
      run_for(200ms);
    }
    ASSERT_TRUE(world_.settle());
    caches_.resize(size);
    for (std::size_t node = 0; node < size; ++node) {
      open_cache(node);
    }
  }

  void open_cache(std::size_t index) {
    sim::OverlayNode& node = world_.node(index);
    caches_[index].reset();
    caches_[index] = std::make_unique<SimulatedCache>(node.messenger(), node.overlay(), node.random(), settings_);
  }

  void run_for(Duration span) { world_.simulator().run_for(span); }
  Instant now() { return world_.simulator().now(); }
  std::optional<Copy> get(std::size_t node, std::uint64_t item) {
    return world_.simulator().finish(caches_[node]->get(item)).value();
  }

  std::size_t home_of(std::uint64_t item) {
    const auto location = world_.simulator().finish(world_.node(0).router().locate(SimulatedCache::item(item).key));
    return sim::Fabric::machine_at(location.value().value().holders.front().address);
  }

  /// All nodes but one ask at once. Returns how many were answered.
  std::size_t crowd(std::uint64_t item, std::size_t but = SIZE_MAX) {
    std::vector<std::optional<Copy>> copies(caches_.size());
    Scope clients(world_.simulator());
    for (std::size_t node = 0; node < caches_.size(); ++node) {
      if (node != but) {
        clients.spawn_into(copies[node], caches_[node]->get(item));
      }
    }
    world_.simulator().run_until([&clients] { return clients.empty(); }, 10s, 1ms);
    return std::count_if(copies.begin(), copies.end(), [](const auto& copy) { return copy.has_value(); });
  }

  std::uint64_t total(Counter counter) {
    std::uint64_t sum = 0;
    for (const auto& cache : caches_) {
      sum += cache->hot_spots().counters().*counter;
    }
    return sum;
  }

  std::size_t pushed_copies() {
    std::size_t sum = 0;
    for (const auto& cache : caches_) {
      sum += cache->hot_spots().pushed_copies();
    }
    return sum;
  }

  sim::OverlayWorld world_{1, {.name = std::string(GetParam())}};
  sim::SimulatedCacheSettings settings_;
  std::vector<std::unique_ptr<SimulatedCache>> caches_;
};

TEST_P(Lookups, ACrowdWaitsOnOneSlowProduction) {
  settings_.time_to_produce = 1500ms;
  start(16);
  EXPECT_EQ(crowd(7), 16);
  EXPECT_EQ(total(&HotSpotCounters::produced), 1);
  EXPECT_EQ(total(&HotSpotCounters::passed_over), 0);
}

TEST_P(Lookups, TravelNeverLengthensALife) {
  settings_.lifetime = 10s;
  start(12);
  world_.fabric().conditions().most_delay = 2ms;
  const Instant expiry = get(home_of(7), 7).value().expiry();
  run_for(3s);
  for (std::size_t node = 0; node < 12; ++node) {
    const Instant seen = get(node, 7).value().expiry();
    EXPECT_LE(seen, expiry);
    EXPECT_GT(seen, expiry - 50ms);
  }
  EXPECT_EQ(total(&HotSpotCounters::produced), 1);
  run_for(7s);
  EXPECT_EQ(crowd(7), 12);
  EXPECT_EQ(total(&HotSpotCounters::produced), 2);
}

TEST_P(Lookups, AHungHomeCostsAFewRoundTripsAndOneStandIn) {
  start(12);
  const std::size_t home = home_of(7);
  world_.node(home).port().set_unplugged(true);
  const Instant before = now();
  EXPECT_EQ(crowd(7, home), 11);
  // A node that has yet to time a round trip guesses 20 ms.
  EXPECT_LT(now() - before, 250ms);
  EXPECT_EQ(total(&HotSpotCounters::produced), 1);
}

TEST_P(Lookups, ARestartedHomeRecallsWhatEvenItAloneHadAskedFor) {
  start(8);
  const std::size_t home = home_of(7);
  ASSERT_TRUE(get(home, 7));
  run_for(1s);
  open_cache(home);
  EXPECT_TRUE(get(home, 7));
  EXPECT_EQ(total(&HotSpotCounters::produced), 0);
  EXPECT_EQ(total(&HotSpotCounters::recalled), 1);
}

TEST_P(Lookups, AnOverloadedNodePushesCopiesThatExpire) {
  settings_.hot_spots.push_threshold = 2;
  settings_.hot_spots.push_lifetime = 5s;
  start(24);
  for (std::uint64_t item = 0; item < 10; ++item) {
    for (std::size_t node = 0; node < 24; ++node) {
      EXPECT_TRUE(get(node, item));
    }
  }
  EXPECT_EQ(total(&HotSpotCounters::produced), 10);
  EXPECT_GT(pushed_copies(), 20);
  run_for(6s);
  EXPECT_EQ(pushed_copies(), 0);
}

std::vector<std::string_view> overlay_names() {
  std::vector<std::string_view> names;
  for (const OverlayKind& kind : overlay_kinds()) {
    names.push_back(kind.name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Overlays, Lookups, testing::ValuesIn(overlay_names()),
                         [](const auto& info) { return std::string(info.param); });

}  // namespace
}  // namespace trihop::dht
