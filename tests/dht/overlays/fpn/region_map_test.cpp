#include "dht/overlays/fpn/table/region_map.h"

#include <gtest/gtest.h>

#include "dht/overlays/fpn/table/jump_table.h"
#include "dht/overlays/fpn/table/tables.h"
#include "dht/sim/simulator.h"

namespace trihop::dht::fpn {
namespace {

using Lines = std::vector<std::string>;

constexpr std::array whole_space{Slice{}};

Prefix prefix(std::string_view bits) {
  Prefix result;
  for (const char bit : bits) {
    result = bit == '1' ? result.upper_half() : result.lower_half();
  }
  return result;
}

Region region(std::string_view bits, std::uint64_t version, std::uint64_t holder) {
  return {prefix(bits), version, {Peer{NodeId{holder}, {}}}};
}

RegionMap merged(const std::vector<Region>& regions) {
  RegionMap map;
  for (const Region& each : regions) {
    map.merge(each, {});
  }
  return map;
}

Lines describe(const RegionMap& map) {
  Lines lines;
  for (const Region& each : map.regions_in(whole_space)) {
    lines.push_back(fmt::format("{} v{} at {}", each.prefix.label(), each.version, each.holders.front().id.bits));
  }
  return lines;
}

TEST(RegionMap, ANewerChildTakesOnlyItsPartOfTheParent) {
  EXPECT_EQ(describe(merged({region("0", 1, 7), region("010", 2, 8)})),
            (Lines{"00 v1 at 7", "010 v2 at 8", "011 v1 at 7"}));
}

TEST(RegionMap, ANewerParentMovesItsChildrenAndKeepsTheirSplits) {
  EXPECT_EQ(describe(merged({region("00", 2, 7), region("011", 5, 8), region("0", 3, 9)})),
            (Lines{"00 v3 at 9", "010 v3 at 9", "011 v5 at 8"}));
}

TEST(RegionMap, AnyOrderOfMergesGivesTheSameMap) {
  SeededRandom random(1);
  for (int round = 0; round < 300; ++round) {
    std::vector<Region> regions;
    while (regions.size() < 10) {
      regions.push_back(region("", random.below(3), 1 + random.below(3)));
      regions.back().prefix = Prefix::of({random.next()}, random.below(6));
    }
    RegionMap first = merged(regions);
    random.shuffle(regions);
    const auto middle = regions.begin() + 5;
    RegionMap second = merged({regions.begin(), middle});
    for (const Region& each : merged({middle, regions.end()}).regions_in(whole_space)) {
      second.merge(each, {});
    }
    ASSERT_EQ(describe(first), describe(second));
    ASSERT_EQ(first.digest(whole_space), second.digest(whole_space));
    ASSERT_FALSE(first.merge(random.pick(regions), {}));
  }
}

TEST(RegionMap, NamesItsGaps) {
  const RegionMap map = merged({region("00", 1, 1), region("101", 1, 1)});
  EXPECT_EQ(map.gaps({}), (std::vector{prefix("01"), prefix("100"), prefix("11")}));
  EXPECT_EQ(map.find(prefix("01").first()), nullptr);
  EXPECT_EQ(map.find(prefix("101").last())->prefix, prefix("101"));
}

TEST(JumpTable, ListsTheRegionsOfThePapersExample) {
  RegionMap map;
  for (const char* bits : {"0000", "0001", "001", "010", "011", "1000", "1001", "101", "1100", "1101", "111"}) {
    map.merge(region(bits, 1, 1), {});
  }
  Lines listed;
  for (const Region& each : map.regions_in(std::array{Digits(2).jump_table(prefix("010"), 0)})) {
    listed.push_back(each.prefix.label());
  }
  EXPECT_EQ(listed, (Lines{"0000", "0001", "010", "1000", "1001", "1100", "1101"}));
}

TEST(JumpTable, PrefersAWholeDigitThenPartOfOneThenOneBit) {
  const Lines best_first{"111000000", "000111000", "110000000", "100000000", "000000001"};
  RegionMap map;
  for (const std::string& bits : best_first) {
    map.merge(region(bits, 1, 1), {});
  }
  Lines ranked;
  for (const Region* step : best_steps(map, Digits(3), prefix("111111111").first(), 10)) {
    ranked.push_back(step->prefix.label());
  }
  EXPECT_EQ(ranked, best_first);
}

class OneNodesTables : public testing::Test {
 protected:
  bool learn(const Region& record) { return tables.learn(std::span(&record, 1)); }

  sim::Simulator clock{1};
  Tables tables{clock, NodeId{1}, 2, Digits(1)};
};

TEST_F(OneNodesTables, DigitsWidenToSpanTheLongestPrefix) {
  learn(region("010", 1, 1));
  EXPECT_EQ(tables.digits().width(), 1);
  learn(region("0101", 1, 1));
  EXPECT_EQ(tables.digits().width(), 2);
}

TEST_F(OneNodesTables, OnlyTheJumpTablesAreKept) {
  tables.learn(std::vector{region("011", 1, 3), region("100", 1, 2), region("000", 1, 1)});
  EXPECT_EQ(describe(tables.map()), (Lines{"000 v1 at 1", "100 v1 at 2"}));
}

TEST_F(OneNodesTables, AStaleRecordDoesNotBringBackAPlaceThatWasLost) {
  tables.learn(std::vector{region("000", 1, 1), region("111", 1, 1)});
  EXPECT_TRUE(learn(region("111", 2, 2)));
  EXPECT_FALSE(learn(region("111", 1, 1)));
  EXPECT_EQ(tables.held(), std::vector{region("000", 1, 1)});
}

TEST_F(OneNodesTables, MalformedRecordsAreIgnored) {
  learn(region("", 1, 1));
  const Peer other{NodeId{2}, {}};
  for (const Region& bad :
       {Region{{0, 200}, 9, {other}}, Region{{1, 1}, 9, {other}}, Region{{}, 9, {}}, Region{{}, 9, {other, other}},
        Region{{}, 9, {Peer{}}}, Region{{}, 9, {other, {NodeId{3}, {}}, {NodeId{4}, {}}}}}) {
    EXPECT_FALSE(learn(bad));
  }
  EXPECT_EQ(describe(tables.map()), Lines{"* v1 at 1"});
}

}  // namespace
}  // namespace trihop::dht::fpn
