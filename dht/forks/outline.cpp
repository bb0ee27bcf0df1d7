#include "dht/forks/outline.h"

namespace trihop::dht {
namespace {

/// Whether a recovery, and not a vote, settled the position of the follower's open write, without that write.
bool leaves_out_open_write(const Lineage& leader, const Outline& follower) {
  if (!follower.open_write || leader.includes(*follower.open_write)) {
    return false;
  }
  return std::any_of(leader.recoveries.begin(), leader.recoveries.end(), [&follower](const RecoveryRecord& recovery) {
    return recovery.forked_after < follower.open_write->position && !follower.lineage.has_recovery(recovery.id);
  });
}

/// Whether the node is a survivor that lacks only its open write, in place of which the recovery adopted another vote.
/// Most likely that had the later ballot, and the recovery may need this keeper. But the node may also have voted since
/// it was asked, so it cannot simply follow.
bool was_outvoted(const Outline& survivor, const Lineage& recovered) {
  if (!survivor.open_write || recovered.recoveries.empty()) {
    return false;
  }
  const RecoveryRecord& recovery = recovered.recoveries.back();
  return recovery.adopted && recovery.forked_after == survivor.lineage.last.position &&
         recovered.includes(survivor.lineage.last) &&
         std::count(recovery.survivors.begin(), recovery.survivors.end(), survivor.node) != 0;
}

bool can_follow(const Outline& follower, const Outline& leader) {
  return leader.lineage.includes(follower.lineage.last) && !leaves_out_open_write(leader.lineage, follower);
}

/// Level 1 has no hashes, so a position says nothing across one of its recoveries.
bool has_writes_of(const Lineage& holder, const Lineage& other) {
  return holder.last.position / first_level_recovery_leap == other.last.position / first_level_recovery_leap &&
         holder.includes(other.last_write);
}

/// The last two only break ties.
auto weight_of(const Lineage& lineage) {
  const RecoveryRecord latest = lineage.recoveries.empty() ? RecoveryRecord() : lineage.recoveries.back();
  return std::tuple(lineage.writes, latest.forked_after, latest.survivors.size(), latest.id, lineage.last.hash);
}

}  // namespace

Kinship kinship_of(const Outline& mine, const Outline& theirs) {
  if (mine.cluster_id != theirs.cluster_id) {
    return Kinship::other_cluster;
  }
  const bool is_one_epoch = mine.lineage.epoch() == theirs.lineage.epoch();
  if (can_follow(mine, theirs)) {
    return is_one_epoch ? Kinship::same : Kinship::behind;
  }
  if (can_follow(theirs, mine)) {
    return is_one_epoch ? Kinship::same : Kinship::ahead;
  }
  return Kinship::apart;
}

bool gives_way(const Outline& mine, const Outline& theirs) {
  // Only their open write keeps them from following. A node that went back to their state, which lacks that write too,
  // would follow its own history again at once, and as a keeper there it would have forgotten its votes.
  if (mine.lineage.includes(theirs.lineage.last)) {
    return false;
  }
  if (was_outvoted(mine, theirs.lineage)) {
    return true;
  }
  const auto would_lose = [](const Outline& loser, const Outline& winner) {
    return !has_writes_of(winner.lineage, loser.lineage);
  };
  const bool risks_open_write = mine.open_write && !theirs.lineage.includes(*mine.open_write);
  const bool i_would_lose = would_lose(mine, theirs) || risks_open_write;
  const bool they_would_lose = would_lose(theirs, mine);
  if (i_would_lose != they_would_lose) {
    return they_would_lose;
  }
  const bool i_recovered = mine.lineage.was_recovered_apart_from(theirs.lineage);
  const bool they_recovered = theirs.lineage.was_recovered_apart_from(mine.lineage);
  if (i_would_lose && i_recovered != they_recovered) {
    return i_recovered && theirs.has_majority;
  }
  if (i_would_lose && i_recovered) {
    return theirs.has_majority && weight_of(theirs.lineage) > weight_of(mine.lineage);
  }
  return std::tuple(theirs.has_majority, !they_recovered, weight_of(theirs.lineage)) >
         std::tuple(mine.has_majority, !i_recovered, weight_of(mine.lineage));
}

bool gives_way_to_other_cluster(const Outline& mine, const Outline& theirs) {
  const auto standing = [](const Outline& outline) {
    return std::tuple(!outline.holds_nothing, outline.members, outline.lineage.last.position);
  };
  return mine.holds_nothing && theirs.lists_asker && standing(theirs) > standing(mine);
}

}  // namespace trihop::dht
