// Single cases of the rules that tests/dht/consensus/fork_model_test.cpp explores.

#include "dht/forks/outline.h"

#include <gtest/gtest.h>

namespace trihop::dht {
namespace {

constexpr NodeId recoverer{1};
constexpr NodeId survivor{2};
constexpr NodeId dropped{3};

constexpr Milestone one_write{2, 5, 21};
constexpr Milestone another_write{2, 7, 23};

Outline before_the_fork(NodeId node, std::optional<Milestone> open_write = std::nullopt) {
  Outline outline{.node = node, .open_write = open_write};
  outline.lineage.advance({1, 5, 11}, true);
  return outline;
}

Outline recovered(std::optional<Milestone> adopted = std::nullopt) {
  Outline outline = before_the_fork(recoverer);
  if (adopted) {
    outline.lineage.advance(*adopted, true);
  }
  outline.lineage.advance({outline.lineage.last.position + 1, 9, 31}, false);
  outline.lineage.note_recovery({9, 1, {recoverer, survivor}});
  return outline;
}

TEST(Outlines, ANodeFollowsARecoveryThatHasAllItHas) {
  EXPECT_EQ(kinship_of(before_the_fork(dropped), recovered()), Kinship::behind);
  EXPECT_EQ(kinship_of(recovered(), before_the_fork(dropped)), Kinship::ahead);
  EXPECT_EQ(kinship_of(before_the_fork(survivor, one_write), recovered(one_write)), Kinship::behind);
}

TEST(Outlines, ASurvivorKeepsAWriteThatItVotedForAfterItWasAsked) {
  const Outline mine = before_the_fork(survivor, one_write);
  Outline theirs = recovered();
  theirs.has_majority = true;
  EXPECT_EQ(kinship_of(mine, theirs), Kinship::apart);
  EXPECT_FALSE(gives_way(mine, theirs));
}

TEST(Outlines, AnOutvotedSurvivorGivesWayAndSoSetsItsWriteAside) {
  const Outline mine = before_the_fork(survivor, one_write);
  const Outline theirs = recovered(another_write);
  EXPECT_EQ(kinship_of(mine, theirs), Kinship::apart);
  EXPECT_TRUE(gives_way(mine, theirs));
  EXPECT_FALSE(gives_way(theirs, mine));
  EXPECT_FALSE(gives_way(before_the_fork(dropped, one_write), theirs));
}

TEST(Outlines, ARecoveryDoesNotGoBackToAStateThatWouldFollowIt) {
  EXPECT_FALSE(gives_way(recovered(), before_the_fork(dropped, one_write)));
}

TEST(Outlines, ARecoveryGivesWayOnceTheOpenWriteIsDecided) {
  Outline theirs = before_the_fork(dropped);
  theirs.lineage.advance(one_write, true);
  EXPECT_TRUE(gives_way(recovered(), theirs));
  EXPECT_FALSE(gives_way(theirs, recovered()));
}

}  // namespace
}  // namespace trihop::dht
