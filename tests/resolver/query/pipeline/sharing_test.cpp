// What the control thread and the query threads share.

#include <gmock/gmock.h>

#include <thread>

#include "dht/sim/simulator.h"
#include "resolver/query/pipeline/serving_state.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using namespace std::chrono_literals;
using testing::name_of;

TEST(Reclaimer, WaitsOnlyForSectionsThatWereOpenAtTheRetirement) {
  dht::sim::Simulator simulator(1);
  Reclaimer reclaimer(simulator);
  Reclaimer::Reader idle(reclaimer);
  Reclaimer::Reader early(reclaimer);
  Reclaimer::Reader late(reclaimer);
  const auto garbage = std::make_shared<int>();
  std::optional<Reclaimer::Section> early_section(std::in_place, early);
  reclaimer.retire(garbage);
  const Reclaimer::Section late_section(late);
  simulator.run_for(1s);
  EXPECT_EQ(garbage.use_count(), 2);
  early_section.reset();
  simulator.run_for(1s);
  EXPECT_EQ(garbage.use_count(), 1);
}

TEST(ZoneDirectory, PicksTheDeepestZoneButTheParentForDs) {
  dht::sim::Simulator simulator(1);
  Reclaimer reclaimer(simulator);
  ZoneDirectory zones(reclaimer);
  const auto apex_for = [&zones](const char* name, wire::RrType type = wire::RrType::a) {
    const HostedZone* zone = zones.zone_for(name_of(name), type);
    return zone != nullptr ? zone->version.apex.to_text() : "none";
  };
  zones.set_zone(name_of("Example"), {});
  zones.set_zone(name_of("sub.example"), {});
  EXPECT_EQ(apex_for("a.sub.example"), "sub.example.");
  EXPECT_EQ(apex_for("sub.example"), "sub.example.");
  EXPECT_EQ(apex_for("sub.example", wire::RrType::ds), "example.");
  EXPECT_EQ(apex_for("example", wire::RrType::ds), "example.");
  EXPECT_EQ(apex_for("other"), "none");
  zones.set_zone(wire::Name(), {});
  zones.remove_zone(name_of("SUB.example"));
  EXPECT_EQ(apex_for("other"), ".");
  EXPECT_EQ(apex_for("a.sub.example"), "example.");
}

TEST(ZoneDirectory, AReadingThreadNeverLosesAZoneNorSeesItGoBack) {
  dht::sim::Simulator simulator(1);
  Reclaimer reclaimer(simulator);
  ZoneDirectory zones(reclaimer);
  const wire::Name apex = name_of("example");
  zones.set_zone(apex, {});
  constexpr uint32_t last = 20'000;
  std::atomic<uint32_t> published = 0;
  std::thread reading([&] {
    Reclaimer::Reader reader(reclaimer);
    for (uint32_t least = 0; least < last; least = published) {
      const Reclaimer::Section section(reader);
      const HostedZone* zone = zones.zone_for(apex, wire::RrType::a);
      ASSERT_TRUE(zone != nullptr && zone->version.root.serial >= least);
    }
  });
  for (uint32_t serial = 1; serial <= last; ++serial) {
    zones.set_zone(apex, {.serial = serial});
    zones.set_zone(name_of(fmt::format("z{}", serial)), {});
    zones.remove_zone(name_of(fmt::format("z{}", serial / 2)));
    published = serial;
  }
  reading.join();
  EXPECT_EQ(zones.size(), 1 + last / 2);
}

class BlockCacheTest : public ::testing::Test {
 protected:
  BlockCacheTest() { store.add(zone); }

  dht::SharedBytes read(size_t block) { return simulator.finish(cache.read(zone.blocks[block].ref))->value(); }

  const wire::Name apex = name_of("example");
  const BuiltZone zone = build_zone(apex, testing::records_of(apex, testing::hosts_text(6000)), 1).value();
  dht::sim::Simulator simulator{1};
  testing::MemoryBlocks store{simulator};
  Reclaimer reclaimer{simulator};
  BlockCache cache{simulator, reclaimer, store, 64 << 10};
};

TEST_F(BlockCacheTest, StaysInItsBudgetAndKeepsWhatIsUsed) {
  for (size_t block = 0; block < zone.blocks.size(); ++block) {
    EXPECT_EQ(read(block), zone.blocks[block].content);
    read(0);
    EXPECT_LE(cache.usage().bytes, 64U << 10);
  }
  EXPECT_EQ(store.reads, zone.blocks.size());
  EXPECT_GT(cache.usage().evictions, 0U);
  cache.set_budget(0);
  EXPECT_EQ(read(0), zone.blocks[0].content);
  EXPECT_EQ(cache.usage().blocks, 0U);
}

TEST_F(BlockCacheTest, KeepsNothingMalformed) {
  const dht::Block damaged{zone.blocks[0].ref, dht::share(wire::Bytes(100, 1))};
  EXPECT_FALSE(cache.insert(damaged));
  store.blocks[damaged.ref] = damaged.content;
  EXPECT_THAT(simulator.finish(cache.read(damaged.ref))->error(), ::testing::HasSubstr("malformed"));
  EXPECT_EQ(cache.content_of(damaged.ref.digest), nullptr);
  EXPECT_TRUE(cache.insert(zone.blocks[0]));
  EXPECT_EQ(cache.content_of(damaged.ref.digest), zone.blocks[0].content);
}

TEST_F(BlockCacheTest, AFilterLacksNoNameOfItsBucketAndMostOthers) {
  size_t trials = 0;
  size_t proofs = 0;
  for (const dht::Block& block : zone.blocks) {
    const NameFilter filter(block.content->data());
    if (block.ref.has_links) {
      EXPECT_FALSE(filter.lacks(simulator.random().next()));
      continue;
    }
    for (const HashedEntry& entry : Bucket(block.content->data()).entries()) {
      ASSERT_FALSE(filter.lacks(entry.hash));
      proofs += filter.lacks(simulator.random().next()) ? 1 : 0;
      ++trials;
    }
  }
  EXPECT_GT(proofs, trials * 8 / 10);
}

}  // namespace
}  // namespace trihop::resolver
