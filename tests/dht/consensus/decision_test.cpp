#include "dht/consensus/decision.h"

#include <gtest/gtest.h>

namespace trihop::dht {
namespace {

/// Number 99 stands for a field of a later release.
template <bool is_essential>
struct LaterField {
  std::uint32_t value = 5;

  static auto numbered(auto& self) {
    return std::tuple(is_essential ? essential<99>(self.value) : ignorable<99>(self.value));
  }
};

Bytes encode_in_turn(const auto&... fields) {
  Encoder out;
  (out.put(fields), ...);
  return out.finish();
}

/// For bytes that end in a trailer.
template <bool is_essential>
Bytes with_later_field(Bytes bytes) {
  bytes.resize(bytes.size() - sizeof(FieldTag));
  const Bytes field = encode(LaterField<is_essential>());
  bytes.insert(bytes.end(), field.begin(), field.end());
  return bytes;
}

Decision first_level_decision() {
  return {3, 4, {RosterChange{.remove = {NodeId{5}}}, {6, 7}}};
}

Decision chained_decision() {
  Decision decision = first_level_decision();
  decision.parent = 9;
  decision.change.new_level = latest_level;
  decision.change.bar = {NodeId{5}};
  decision.change.unbar = {NodeId{6}};
  decision.change.recovery = RecoveryRecord{3, 8, {NodeId{6}}};
  return decision;
}

Snapshot first_level_snapshot() {
  return {7,
          {.cluster_id = 2, .members = {{NodeId{1}, Member()}}, .keepers = {NodeId{1}}},
          {6, 7},
          Lineage::unchained_at(7)};
}

Snapshot chained_snapshot() {
  Snapshot snapshot = first_level_snapshot();
  snapshot.charter.level = latest_level;
  snapshot.charter.barred = {NodeId{5}};
  snapshot.lineage.advance({++snapshot.position, 3, 9}, false);
  snapshot.lineage.note_recovery({3, 7, {NodeId{1}}});
  return snapshot;
}

TEST(DecisionCodec, TheFirstLevelHasNoTrailerAndNoHash) {
  const Decision decision = first_level_decision();
  const Bytes bytes = encode(decision);
  EXPECT_EQ(bytes,
            encode_in_turn(decision.author, decision.serial, decision.change.roster, decision.change.application));
  const std::optional<Decision> read = decode<Decision>(bytes);
  ASSERT_TRUE(read);
  EXPECT_EQ(read->milestone(8, bytes), Milestone{8});
}

TEST(DecisionCodec, TheTrailerFollowsWhatTheFirstLevelReads) {
  const Bytes plain = encode(first_level_decision());
  const Bytes bytes = encode(chained_decision());
  ASSERT_GT(bytes.size(), plain.size());
  EXPECT_TRUE(std::equal(plain.begin(), plain.end(), bytes.begin()));

  const std::optional<Decision> read = decode<Decision>(bytes);
  ASSERT_TRUE(read);
  const Change written = chained_decision().change;
  EXPECT_EQ(read->parent, 9U);
  EXPECT_EQ(read->change.new_level, written.new_level);
  EXPECT_EQ(read->change.bar, written.bar);
  EXPECT_EQ(read->change.unbar, written.unbar);
  EXPECT_EQ(read->change.recovery, written.recovery);
}

TEST(DecisionCodec, TheDecisionThatRaisesTheLevelStartsTheChain) {
  Decision decision = first_level_decision();
  decision.change.new_level = latest_level;
  const Milestone milestone = decision.milestone(8, encode(decision));
  EXPECT_EQ(milestone.author, decision.author);
  EXPECT_NE(milestone.hash, 0U);
}

TEST(DecisionCodec, OnlyAnIgnorableFieldMayBeUnknown) {
  const Bytes bytes = encode(chained_decision());
  EXPECT_FALSE(decode<Decision>(with_later_field<true>(bytes)));
  const std::optional<Decision> read = decode<Decision>(with_later_field<false>(bytes));
  ASSERT_TRUE(read);
  EXPECT_EQ(encode(*read), bytes);
}

TEST(DecisionCodec, AHigherLevelIsUnreadable) {
  Decision decision = chained_decision();
  decision.change.new_level = latest_level + 1;
  EXPECT_FALSE(decode<Decision>(encode(decision)));
}

TEST(DecisionCodec, APartOfATrailerIsUnreadable) {
  const Bytes bytes = encode(chained_decision());
  for (std::size_t size = encode(first_level_decision()).size() + 1; size < bytes.size(); ++size) {
    EXPECT_FALSE(decode<Decision>(ByteView(bytes).first(size))) << size;
  }
}

TEST(SnapshotCodec, TheFirstLevelHasNoTrailer) {
  const Snapshot snapshot = first_level_snapshot();
  const Charter& charter = snapshot.charter;
  const Bytes bytes = encode(snapshot);
  EXPECT_EQ(bytes, encode_in_turn(snapshot.position, charter.cluster_id, charter.secret, charter.overlay,
                                  charter.members, charter.keepers, snapshot.application));
  const std::optional<Snapshot> read = decode<Snapshot>(bytes);
  ASSERT_TRUE(read);
  EXPECT_EQ(read->charter.level, first_level);
  EXPECT_EQ(read->lineage, snapshot.lineage);
}

TEST(SnapshotCodec, TheTrailerHoldsTheLevelAndTheLineage) {
  const Snapshot snapshot = chained_snapshot();
  const std::optional<Snapshot> read = decode<Snapshot>(encode(snapshot));
  ASSERT_TRUE(read);
  EXPECT_EQ(read->charter.level, latest_level);
  EXPECT_EQ(read->charter.barred, snapshot.charter.barred);
  EXPECT_EQ(read->lineage, snapshot.lineage);
}

TEST(SnapshotCodec, OnlyAnIgnorableFieldMayBeUnknown) {
  const Bytes bytes = encode(chained_snapshot());
  EXPECT_FALSE(decode<Snapshot>(with_later_field<true>(bytes)));
  const std::optional<Snapshot> read = decode<Snapshot>(with_later_field<false>(bytes));
  ASSERT_TRUE(read);
  EXPECT_EQ(encode(*read), bytes);
}

TEST(SnapshotCodec, AHigherLevelIsUnreadable) {
  Snapshot snapshot = chained_snapshot();
  snapshot.charter.level = latest_level + 1;
  EXPECT_FALSE(decode<Snapshot>(encode(snapshot)));
}

TEST(SnapshotCodec, TheLineageMustEndAtItsPosition) {
  Snapshot snapshot = chained_snapshot();
  ++snapshot.position;
  EXPECT_FALSE(decode<Snapshot>(encode(snapshot)));
}

}  // namespace
}  // namespace trihop::dht
