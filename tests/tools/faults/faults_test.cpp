#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "dht/overlays/kinds.h"
#include "tools/faults/run.h"

namespace trihop::tools::faults {
namespace {

TEST(Faults, AFewSeedsPassOnEveryOverlay) {
  for (const dht::OverlayKind& kind : dht::overlay_kinds()) {
    for (uint64_t seed = 1; seed <= (kind.name == "fpn" ? 12 : 4); ++seed) {
      const RunOutcome outcome = run_seed(seed, {std::string(kind.name)}, dht::BrokenRule::none);
      EXPECT_EQ(outcome.violation, std::nullopt) << kind.name << ", seed " << seed;
      EXPECT_GT(outcome.answers_checked, 100U);
    }
  }
}

TEST(Faults, OneOfTwoNodesKeepsItsCopiesThoughTheOverlayLeavesItOut) {
  EXPECT_EQ(run_seed(54, {"can"}, dht::BrokenRule::none).violation, std::nullopt);
}

TEST(Faults, ASeedReplaysExactly) {
  const uint64_t first = run_seed(3, {}, dht::BrokenRule::none).fingerprint;
  EXPECT_EQ(run_seed(3, {}, dht::BrokenRule::none).fingerprint, first);
  EXPECT_NE(run_seed(4, {}, dht::BrokenRule::none).fingerprint, first);
}

/// A broken rule may first show in some other way, so it goes on to the harm that the rule is there to prevent.
void expect_caught(dht::BrokenRule rule, const testing::Matcher<std::string>& harm) {
  constexpr uint64_t most_seeds = 200;
  std::string others;
  for (uint64_t seed = 1; seed <= most_seeds; ++seed) {
    if (const RunOutcome outcome = run_seed(seed, {}, rule); outcome.violation) {
      if (harm.Matches(*outcome.violation)) {
        return;
      }
      others += *outcome.violation + "\n";
    }
  }
  ADD_FAILURE() << "no seed shows that harm; those that fail say:\n" << others;
}

const auto loses_data = testing::ContainsRegex("^durability|^availability|is on 0 of its holders");

TEST(Faults, CatchesAProposerThatIgnoresAnAcceptedValue) {
  expect_caught(dht::BrokenRule::adopt_accepted_value, testing::StartsWith("agreement"));
}

TEST(Faults, CatchesAWriteAcknowledgedWithOneCopy) {
  expect_caught(dht::BrokenRule::sync_before_acknowledging, loses_data);
}

TEST(Faults, CatchesACopyDroppedUnconfirmed) {
  expect_caught(dht::BrokenRule::confirm_before_dropping, loses_data);
}

TEST(Faults, CatchesTheCollectionOfAWriteInProgress) {
  expect_caught(dht::BrokenRule::spare_writes_in_progress, loses_data);
}

TEST(Faults, CatchesARefreshThatTrustsFormerKeepers) {
  expect_caught(dht::BrokenRule::ask_new_keepers, testing::HasSubstr("after an update had raised it"));
}

TEST(Faults, CatchesARecoveryThatOverridesTheCluster) {
  expect_caught(dht::BrokenRule::weigh_histories, testing::StartsWith("agreement"));
}

TEST(Faults, CatchesASnapshotThatVotes) {
  expect_caught(dht::BrokenRule::check_runs, testing::StartsWith("agreement"));
}

}  // namespace
}  // namespace trihop::tools::faults
