#include "dht/consensus/lineage.h"

#include <gtest/gtest.h>

#include "dht/runtime/random.h"

namespace trihop::dht {
namespace {

/// More than a lineage keeps of each.
constexpr int beyond_recent_hashes = 300;
constexpr std::uint64_t beyond_known_authors = 4200;

class Lineages : public testing::Test {
 protected:
  Milestone write(Lineage& lineage, std::uint64_t author) { return decide(lineage, author, true); }

  void keep_up(Lineage& lineage, std::uint64_t author, int decisions = beyond_recent_hashes) {
    for (int count = 0; count < decisions; ++count) {
      decide(lineage, author, false);
    }
  }

  void recover(Lineage& lineage, std::uint64_t id, std::optional<Milestone> vote = std::nullopt) {
    const Position base = lineage.last.position;
    if (vote) {
      lineage.advance(*vote, true);
    }
    decide(lineage, id, false);
    lineage.note_recovery({id, base, {NodeId{1}}});
  }

  Milestone proposal_after(const Lineage& lineage, std::uint64_t author) {
    return {lineage.last.position + 1, author, random_.next() | 1};
  }

 private:
  Milestone decide(Lineage& lineage, std::uint64_t author, bool is_write) {
    lineage.advance(proposal_after(lineage, author), is_write);
    return lineage.last;
  }

  SeededRandom random_{1};
};

TEST_F(Lineages, UpkeepIsNoWrite) {
  Lineage lineage;
  const Milestone written = write(lineage, 1);
  keep_up(lineage, 1, 2);
  EXPECT_EQ(lineage.last.position, 3U);
  EXPECT_EQ(lineage.last_write, written);
  EXPECT_EQ(lineage.writes, 1U);
}

TEST_F(Lineages, OneHistoryIsKnownAtAnyDistance) {
  Lineage early;
  write(early, 1);
  keep_up(early, 1, 1);
  Lineage late = early;
  for (const int more : {1, beyond_recent_hashes}) {
    keep_up(late, 2, more);
    EXPECT_TRUE(late.includes(early.last));
    EXPECT_FALSE(early.includes(late.last));
    EXPECT_EQ(late.shared_with(early), 2U);
    EXPECT_EQ(early.shared_with(late), 2U);
  }
}

TEST_F(Lineages, AForkIsKnownAtAnyDistance) {
  Lineage left;
  write(left, 1);
  Lineage right = left;
  const Milestone by_an_old_author = write(left, 1);
  const Milestone by_a_new_author = write(left, 2);
  for (const int more : {5, beyond_recent_hashes}) {
    keep_up(left, 2, more);
    keep_up(right, 3, more);
    EXPECT_FALSE(right.includes(by_an_old_author));
    EXPECT_FALSE(right.includes(by_a_new_author));
    EXPECT_EQ(left.shared_with(right), 1U);
    EXPECT_EQ(right.shared_with(left), 1U);
  }
}

TEST_F(Lineages, ADecisionAsOldAsTheForgottenAuthorsIsTakenOnTrust) {
  Lineage early;
  const Milestone oldest = write(early, 1);
  Lineage late = early;
  for (std::uint64_t author = 2; author < beyond_known_authors; ++author) {
    write(late, author);
  }
  ASSERT_FALSE(late.authors.contains(1));
  EXPECT_EQ(late.authors.size() + late.forgotten_up_to, late.last.position);
  EXPECT_TRUE(late.includes(oldest));
  EXPECT_TRUE(late.includes({late.forgotten_up_to, beyond_known_authors, 1}));
  EXPECT_FALSE(late.includes({late.forgotten_up_to + 1, beyond_known_authors, 1}));
  // Too little is the safe side here, since all after it is set aside.
  EXPECT_EQ(late.shared_with(early), 0U);
}

TEST_F(Lineages, TheFirstLevelIsKnownByPositionAlone) {
  Lineage unchained;
  unchained.advance({7}, false);
  EXPECT_EQ(unchained, Lineage::unchained_at(7));
  Lineage chained = unchained;
  keep_up(chained, 1);
  EXPECT_EQ(chained.chained_from, 8U);
  EXPECT_TRUE(chained.includes({3}));
  EXPECT_TRUE(chained.includes({7}));
  EXPECT_EQ(chained.shared_with(unchained), 7U);

  const Lineage went_on = Lineage::unchained_at(9);
  EXPECT_FALSE(chained.includes(went_on.last));
  EXPECT_FALSE(went_on.includes({8, 1, 1}));
  EXPECT_EQ(chained.shared_with(went_on), 7U);
  EXPECT_EQ(went_on.shared_with(chained), 7U);
}

TEST_F(Lineages, RecentHashesExposeAnAuthorThatWroteToBothSides) {
  Lineage left;
  write(left, 1);
  Lineage right = left;
  const Milestone lost = write(left, 1);
  keep_up(left, 1, 3);
  keep_up(right, 1, 9);
  EXPECT_FALSE(right.includes(lost));
  EXPECT_FALSE(right.includes(left.last));
  EXPECT_EQ(left.shared_with(right), 1U);
  EXPECT_EQ(right.shared_with(left), 1U);
}

TEST_F(Lineages, AnAdoptedVoteIsNotMistakenForWhatItsAuthorGotDecided) {
  Lineage old;
  write(old, 1);
  Lineage recovered = old;
  const Milestone vote = proposal_after(old, 1);
  recover(recovered, 11, vote);
  const Milestone decided = write(old, 1);
  write(recovered, 2);
  recover(recovered, 13);
  keep_up(recovered, 3);
  EXPECT_TRUE(recovered.includes(vote));
  EXPECT_FALSE(recovered.includes(decided));

  write(old, 1);
  keep_up(old, 1);
  EXPECT_EQ(old.shared_with(recovered), 1U);
  EXPECT_EQ(recovered.shared_with(old), 1U);
}

TEST_F(Lineages, AnAdoptedVoteThatWasAlsoDecidedIsShared) {
  Lineage old;
  write(old, 1);
  Lineage recovered = old;
  recover(recovered, 11, write(old, 1));
  keep_up(old, 1);
  keep_up(recovered, 2);
  EXPECT_TRUE(recovered.includes(old.last_write));
  EXPECT_EQ(old.shared_with(recovered), 2U);
  EXPECT_EQ(recovered.shared_with(old), 2U);
}

TEST_F(Lineages, AVoteAdoptedAtTheFirstLevelMayNotBeWhatWasDecided) {
  Lineage recovered = Lineage::unchained_at(7);
  recover(recovered, 11, Milestone{8});
  const Lineage old = Lineage::unchained_at(8);
  EXPECT_TRUE(recovered.includes({7}));
  EXPECT_FALSE(recovered.includes(old.last));
  EXPECT_EQ(old.shared_with(recovered), 7U);
  EXPECT_EQ(decode<Lineage>(encode(recovered)), recovered);
}

TEST_F(Lineages, OnlyARecoveryThatTheOtherLacksSetsItApart) {
  Lineage old;
  write(old, 1);
  Lineage once = old;
  recover(once, 11);
  Lineage twice = once;
  recover(twice, 13);
  EXPECT_EQ(twice.epoch(), 13U);
  EXPECT_TRUE(once.was_recovered_apart_from(old));
  EXPECT_TRUE(twice.was_recovered_apart_from(once));
  EXPECT_FALSE(old.was_recovered_apart_from(once));
  EXPECT_FALSE(once.was_recovered_apart_from(twice));
  EXPECT_TRUE(Lineage::unchained_at(first_level_recovery_leap).was_recovered_apart_from(Lineage::unchained_at(9)));
}

}  // namespace
}  // namespace trihop::dht
