#pragma once

// Voting is safe only while each keeper is one process that forgets nothing. A folder that was copied or put back
// breaks that, and cannot know it by itself. So each start syncs a new random run, each vote is counted, and peers
// remember both. A folder that lacks what a peer remembers is not the one that the peer knew.

#include <functional>
#include <map>
#include <set>

#include "dht/disk/disk.h"
#include "dht/net/numbered.h"
#include "dht/runtime/random.h"
#include "dht/runtime/scope.h"

namespace trihop::dht {

/// How far one start of a node has got.
struct RunMark {
  /// Counts the folder's starts, from one.
  std::uint32_t number = 0;
  std::uint64_t id = 0;

  /// All that the folder has synced, in this run and before.
  std::uint64_t votes = 0;

  bool operator==(const RunMark&) const = default;
  static auto fields(auto& self) { return std::tie(self.number, self.id, self.votes); }
};

/// What one node tells another of both their runs.
struct RunReport {
  RunMark current;
  RunMark previous;

  /// What the sender remembers of the receiver.
  RunMark yours;

  /// The sender has held the receiver's memory of it against its folder.
  bool has_checked = false;

  static auto fields(auto& self) { return std::tie(self.current, self.previous, self.yours, self.has_checked); }
};

/// This folder's runs, and what it remembers of the members'.
class Runs {
 public:
  enum class Finding : std::uint8_t { in_order, sender_is_a_copy, this_is_a_copy };

  Runs(Clock& clock, Disk& disk, Random& random, const DiskContents& contents);

  /// The names of its values on the disk, all of which go with the node's identity.
  static std::vector<std::string> value_names();

  /// Starts to sync whatever is new. Until that has worked once, the node goes by its previous run.
  void save();

  /// Ends when that has succeeded or failed.
  Task<> await_saving() { return saving_.join(); }

  /// Whether no run, its own or a member's, is still to be synced.
  bool is_saved() const { return has_begun_ && unsaved_runs_ == 0; }

  /// Counts a vote, in the batch that stores it. Give the result to note_synced() if the batch succeeds.
  std::uint64_t add_vote(DiskBatch& batch);
  void note_synced(std::uint64_t votes);

  RunReport report_for(NodeId peer) const;

  /// Only a member is remembered.
  Finding hear(NodeId peer, bool is_member, const RunReport& report);

  void forget_unless(const std::function<bool(NodeId)>& is_member);

 private:
  Task<> write();
  bool has_had(const RunMark& mark) const;
  Finding remember(NodeId peer, const RunReport& report);
  RunMark run_before_last(std::size_t steps) const;

  Disk& disk_;

  /// Oldest first. Each but the last has the votes with which it ended.
  std::vector<RunMark> own_;

  /// Whether the last of them is on the disk.
  bool has_begun_ = false;

  std::uint64_t votes_cast_ = 0;
  std::map<NodeId, RunMark> members_;
  std::set<NodeId> checked_by_;
  bool has_unsaved_votes_ = false;
  std::size_t unsaved_runs_ = 0;
  Scope saving_;
};

}  // namespace trihop::dht
