#include "dht/overlays/weighted/forecast.h"

#include <gtest/gtest.h>

#include "dht/overlays/weighted/fade.h"
#include "tests/dht/overlays/weighted/rosters.h"

namespace trihop::dht::weighted {
namespace {

TEST(Forecast, WhatMovesIsWhatTheMemberGainsOrLoses) {
  SeededRandom random(1);
  const std::vector<WeightedPeer> roster = roster_with(std::vector<double>(9, 1), random);
  const OverlaySettings settings{"weighted", 3, {}};

  const Forecast gain = forecast(settings, roster, roster[0].peer.id, 2);
  EXPECT_NEAR(gain.share_before, 1.0 / 3, 0.04);
  EXPECT_GT(gain.moved, 0.1);
  EXPECT_DOUBLE_EQ(gain.moved, gain.share_after - gain.share_before);

  const Forecast drain = forecast(settings, roster, roster[0].peer.id, 0);
  EXPECT_EQ(drain.share_after, 0);
  EXPECT_DOUBLE_EQ(drain.moved, drain.share_before);
}

TEST(Forecast, NothingMovesWhileEveryMemberHoldsEverything) {
  SeededRandom random(2);
  const std::vector<WeightedPeer> roster = roster_with({1, 1, 1}, random);
  const Forecast outcome = forecast({"weighted", 3, {}}, roster, roster[0].peer.id, 10);
  EXPECT_EQ(outcome.moved, 0);
  EXPECT_EQ(outcome.share_after, 1);
}

TEST(Forecast, HeightsPredictWhatAnUnknownNodeWillTake) {
  SeededRandom random(3);
  const std::vector<WeightedPeer> roster = roster_with({1, 2, 1, 4, 1, 1}, random);
  for (const char* method : {"logarithmic", "linear"}) {
    const OverlaySettings settings{"weighted", 2, {{"method", method}, {"copies", "2"}, {"partitions", "1024"}}};
    EXPECT_NEAR(forecast_arrival(settings, roster, 3), forecast(settings, roster, NodeId{77}, 3).moved, 0.025)
        << method;
  }
}

TEST(Fade, EachStepMovesAsMuchAsTheNext) {
  const std::vector<FadeStep> steps = plan_fade(0, 9, 1, 9s);
  ASSERT_EQ(steps.size(), 9);
  for (std::size_t step = 0; step < steps.size(); ++step) {
    EXPECT_EQ(steps[step].at, std::chrono::seconds(step + 1));
    EXPECT_NEAR(steps[step].weight / (steps[step].weight + 1), 0.1 * static_cast<double>(step + 1), 1e-9);
  }
}

TEST(Fade, EndsExactlyAndHasBoundedSteps) {
  EXPECT_EQ(plan_fade(3, 0, 5, 24h).size(), max_fade_steps);
  EXPECT_EQ(plan_fade(3, 0, 5, 24h).back().weight, 0);
  EXPECT_EQ(plan_fade(3, 1, 5, 0s).size(), 1);
  EXPECT_EQ(plan_fade(3, 1, 0, 1h).front().at, 0s) << "a lone member's weight moves nothing";
}

}  // namespace
}  // namespace trihop::dht::weighted
