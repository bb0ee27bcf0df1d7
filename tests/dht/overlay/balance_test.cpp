#include "tests/dht/overlay/contract.h"

namespace trihop::dht {
namespace {

TEST_P(OverlayContract, NineNodesShareThreeCopiesEvenly) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    begin(seed);
    grow_to(4);
    while (world().size() < 9) {
      add();
    }
    ASSERT_TRUE(world().settle()) << "seed " << seed;
    for (Node* node : world().live_nodes()) {
      const double share = share_of(*node);
      EXPECT_GT(share, 0) << "seed " << seed;
      EXPECT_LE(share, 0.55) << "seed " << seed;
    }
  }
}

TEST_P(OverlayContract, SharesFollowWeights) {
  constexpr int seeds = 4;
  double heavy_share = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    begin(seed, 1);
    for (const double weight : {1, 3, 1, 1, 3, 1, 1, 1}) {
      add(weight);
      run_for(2s);
    }
    ASSERT_TRUE(converges());
    heavy_share += share_of(world().node(1)) + share_of(world().node(4));
  }
  // Two nodes have half of the weight. If it were ignored they would hold a quarter.
  EXPECT_NEAR(heavy_share / seeds, 0.5, 0.1);
}

TEST_P(OverlayContract, AQuietClusterSaysLittleAndMovesNothing) {
  constexpr int size = 12;
  constexpr int seconds = 30;
  grow_to(size);
  run_for(20s);
  const auto before = holdings_of(world().node(0));
  const std::uint64_t frames = world().fabric().frames_carried();
  const std::uint64_t bytes = world().fabric().bytes_carried();
  for (int second = 0; second < seconds; ++second) {
    run_for(1s);
    ASSERT_TRUE(world().all_settled());
  }
  // For each node and second, that is a call and a reply for each of the others and a few more.
  EXPECT_LE((world().fabric().frames_carried() - frames) / (size * seconds), 30);
  EXPECT_LE((world().fabric().bytes_carried() - bytes) / (size * seconds), 16'000);
  EXPECT_EQ(holdings_of(world().node(0)), before);
}

TEST_P(OverlayContract, TheSameSeedReplaysExactly) {
  const auto play = [this] {
    begin(7);
    world().fabric().conditions() = {.least_delay = 1ms, .most_delay = 30ms, .loss = 0.05};
    while (world().size() < 7) {
      add();
      run_for(1s);
    }
    world().node(2).kill();
    run_for(2 * repair_after);
    return std::tuple(world().fabric().bytes_carried(), world().simulator().random().next(),
                      holdings_of(world().node(0)));
  };
  EXPECT_EQ(play(), play());
}

}  // namespace
}  // namespace trihop::dht
